# @package _global_
# The children's digit strings. Each official half is decoded with the weights that suit the other.
corpus:
  name: speechocean-digits
  train: {group: men, part: [train, test]}
  test: {group: children, part: [train, test]}

# This task stands in for TIDIGITS, and takes the grids that Wang 2009 uses there.
grids:
  linear: [0.8, 1.0, 0.01]
  mel: [-200, 0, 10]
  bark: [-1.4, 0, 0.07]
