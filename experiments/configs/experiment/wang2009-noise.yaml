# @package _global_
# Wang's Table 1 up to seven words, with noise on the test speech. The paper leaves noise to future work.
defaults:
  - wang2009
  - _self_

enroll: {draws: 1}  # each training draws its own words
noise: {snr_db: 10}

experiment:
  tables:
    - title: Table 1 in noise, by enrolment words
      columns:
        - {heading: "1", features: mfcc, enroll_words: 1}
        - {heading: "4", features: mfcc, enroll_words: 4}
        - {heading: "7", features: mfcc, enroll_words: 7}
