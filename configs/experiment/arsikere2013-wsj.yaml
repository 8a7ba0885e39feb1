# @package _global_
# Table 2: adults' triphones hear adults, with the test speech normalized, or the training speech too.
defaults:
  - override /model: triphone
  - override /methods: [none, cvtln, rvtln, pw1, pw2]

features: {sample_rate: 8000, energy: c0}
model: {gaussians: 8}
voice: {age_class: adult}
grids:
  coarse_to_fine: false
  linear: [0.8, 1.2, 0.01]

experiment:
  name: Arsikere 2013
  citation: Arsikere, Lulich and Alwan 2013
  corpus: WSJ
  tables:
    - title: Table 2, by the share of training speakers
      against: cvtln
      columns:
        - {heading: Full, train_fraction: 1, training: plain}
        - {heading: Half, train_fraction: 0.5, training: plain}
        - {heading: Quarter, train_fraction: 0.25, training: plain}
        - {heading: Train+Test, train_fraction: 1, training: normalized}
      published:
        none: [9.0, 10.3, 12.3, 9.0]
        cvtln: [8.3, 9.2, 11.0, 8.0]
        rvtln: [8.3, 9.4, 11.0, null]
        pw1: [8.1, 8.8, 10.4, 7.8]
        pw2: [7.9, 8.8, 10.4, 7.7]
