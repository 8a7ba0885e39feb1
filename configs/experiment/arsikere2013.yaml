# @package _global_
# Table 1: adults' monophones hear children, with a warp for each utterance.
defaults:
  - override /methods: [none, cvtln, bpar, pw1]

features: {sample_rate: 8000, energy: c0}
model: {gaussians: 6}
voice: {age_class: child}
grids:
  coarse_to_fine: false
  linear: [0.7, 1.1, 0.01]

experiment:
  name: Arsikere 2013
  citation: Arsikere, Lulich and Alwan 2013
  corpus: TIDIGITS
  tables:
    - title: Table 1, by the share of training speakers
      against: cvtln
      columns:
        - {heading: Full, train_fraction: 1}
        - {heading: Half, train_fraction: 0.5}
        - {heading: Quarter, train_fraction: 0.25}
        - {heading: "Full, worst 10", train_fraction: 1, worst: 10}
        - {heading: "Half, worst 10", train_fraction: 0.5, worst: 10}
        - {heading: "Quarter, worst 10", train_fraction: 0.25, worst: 10}
      published:
        none: [9.9, 15.7, 18.5, 28.6, 41.5, 47.2]
        cvtln: [2.7, 3.1, 3.4, 5.9, 7.1, 7.8]
        bpar: [2.6, 2.9, 3.1, 5.4, 6.0, 6.9]
        pw1: [2.7, 2.8, 2.9, 4.9, 5.0, 5.5]
