# @package _global_
# Figures 3 to 7. The paper recognises no speech, so the table is ours and has no published figures.
defaults:
  - override /methods: [none, ls-ml, ls-matrix, ls-jacobian]

grids:
  coarse_to_fine: false

experiment:
  name: Pitz 2001
  citation: Pitz 2001
  corpus: ""
  figures: [warped-spectra, jacobian]
  tables:
    - title: the warped filter bank against the matrix
      shows: time
      against: ls-ml
