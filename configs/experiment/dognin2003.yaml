# @package _global_
# Tables 1 to 3 for two speakers and Table 4 for all: gender-dependent models hear telephone speech.
defaults:
  - override /model: triphone
  - override /methods: [none, ls-oracle, eide-oracle, blt-oracle, bpt-oracle, bpt-ml, bpt-nm-nbest, bpt-nm-1best]

features: {sample_rate: 8000}
model: {gender_dependent: true}
grids:
  coarse_to_fine: false
  linear: [0.66, 1.46, 0.02]  # 41 points, like the other families

experiment:
  name: Dognin 2003
  citation: Dognin 2003
  corpus: Hub-5
  speakers: 2
  figures: [warp-families, surfaces]
  tables:
    - title: Table 1, the fewest errors on each family's grid
      shows: errors
      published_headings: [SW04537A errors, SW04537A WER %, SW20316A errors, SW20316A WER %, Evaluations]
      published:
        none: [162, 30.62, 232, 50.00, 1]
        ls-oracle: [127, 24.01, 221, 47.63, 41]
        eide-oracle: [128, 24.20, 221, 47.63, 41]
        blt-oracle: [131, 24.76, 219, 47.20, 41]
        bpt-oracle: [115, 21.74, 216, 46.55, 1681]
    - title: Table 2, the band-pass warp by likelihood
      shows: errors
      note: &grid The paper calls bpt-ml Oracle Grid. It takes the oracle's grid, but chooses by likelihood.
      published_headings: [SW04537A errors, SW04537A WER %, SW20316A errors, SW20316A WER %, Evaluations]
      published:
        bpt-ml: [121, 22.87, 223, 48.06, 1681]
        bpt-nm-nbest: [123, 23.25, 228, 49.14, 50]
        bpt-nm-1best: [123, 23.25, 219, 47.20, 50]
    - title: Table 3, the chosen parameters
      shows: parameters
      note: *grid
      published_headings: [SW04537A α, SW04537A k, SW20316A α, SW20316A k, Evaluations]
      published:
        bpt-oracle: [0.17, 1.17, -0.05, 1.0, 1681]
        bpt-ml: [0.14, 1.20, -0.05, 1.01, 1681]
        bpt-nm-nbest: [0.1340, 1.2235, -0.0597, 0.9904, 50]
        bpt-nm-1best: [0.1341, 1.2235, -0.0506, 1.0058, 50]
    - title: Table 4, the whole test set
      against: none
      published_headings: [Dev01 WER %, Eval01 WER %]
      published:
        none: [44.47, 40.05]
        bpt-nm-nbest: [43.15, 38.92]
        bpt-nm-1best: [43.14, 39.04]
