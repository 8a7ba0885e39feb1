# @package _global_
# The children's digit strings. Each official half is decoded with the weights that suit the other.
corpus:
  name: speechocean-digits
  train: {group: men, part: [train, test]}
  test: {group: children, part: [train, test]}
