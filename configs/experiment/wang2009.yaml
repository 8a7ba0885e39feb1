# @package _global_
# Tables 1 and 2: men's monophones hear children, who enrol with 1 to 15 words.
defaults:
  - override /methods: [none, ls-ml, ms-ml, bs-ml, bo-ml, ls-sg2, ms-sg2, bs-sg2]

features: {energy: log, cmn_frames: all}
model: {gaussians: 6}
enroll: {draws: 5}
grids:
  coarse_to_fine: false
  linear: [0.8, 1.0, 0.01]
  mel: [-200, 0, 10]
  bark: [-1.4, 0, 0.07]

experiment:
  name: Wang 2009
  citation: Wang, Lee and Alwan 2009
  corpus: TIDIGITS
  tables:
    - title: Table 1, by enrolment words
      columns:
        - {heading: "1", features: mfcc, enroll_words: 1}
        - {heading: "4", features: mfcc, enroll_words: 4}
        - {heading: "7", features: mfcc, enroll_words: 7}
        - {heading: "10", features: mfcc, enroll_words: 10}
        - {heading: "15", features: mfcc, enroll_words: 15}
      published:
        none: [37.63, 37.63, 37.63, 37.63, 37.63]
        ls-ml: [7.48, 6.34, 5.42, 4.99, 4.91]
        ms-ml: [6.33, 5.47, 4.48, 4.11, 4.08]
        ls-sg2: [6.11, 5.57, 5.05, 5.07, 5.03]
        ms-sg2: [5.29, 4.81, 4.05, 4.13, 3.99]
    - title: Table 2, by enrolment words
      columns:
        - {heading: "1", features: plp, enroll_words: 1}
        - {heading: "4", features: plp, enroll_words: 4}
        - {heading: "7", features: plp, enroll_words: 7}
        - {heading: "10", features: plp, enroll_words: 10}
        - {heading: "15", features: plp, enroll_words: 15}
      published:
        none: [37.47, 37.47, 37.47, 37.47, 37.47]
        ls-ml: [7.62, 6.90, 5.78, 5.64, 5.25]
        bs-ml: [6.21, 5.63, 4.56, 4.30, 4.13]
        bo-ml: [6.00, 5.94, 5.33, 4.96, 4.65]
        ls-sg2: [6.15, 5.71, 5.51, 5.47, 5.39]
        bs-sg2: [5.17, 4.76, 4.09, 4.11, 4.05]
