# The children of the official train half against those of the test half.
corpus:
  train: {group: children}
  dev_share: 0.15
