# @package _global_
# Table 3: children's monophones hear other children, who enrol with three words, one with a diphthong.
defaults:
  - override /methods: [none, ls-ml, ms-ml, bs-ml, bo-ml, ls-sg2, ms-sg2, bs-sg2]

features: {energy: log, cmn_frames: all}
model: {gaussians: 6}
enroll: {words: 3, phones: [AY, AW, OY, EY, OW]}
grids:
  coarse_to_fine: false
  linear: [0.9, 1.1, 0.01]
  mel: [-100, 100, 10]
  bark: [-0.7, 0.7, 0.07]

experiment:
  name: Wang 2009
  citation: Wang, Lee and Alwan 2009
  corpus: TBall
  tables:
    - title: Table 3
      columns:
        - {heading: MFCC, features: mfcc}
        - {heading: PLP, features: plp}
      published:
        none: [7.75, 8.35]
        ls-ml: [6.86, 6.99]
        ms-ml: [5.91, null]
        bs-ml: [null, 5.82]
        bo-ml: [null, 6.08]
        ls-sg2: [6.10, 6.33]
        ms-sg2: [4.89, null]
        bs-sg2: [null, 4.71]
