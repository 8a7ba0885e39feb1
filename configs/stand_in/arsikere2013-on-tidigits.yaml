# The paper trains on all 112 adults of the train half.
corpus:
  train: {group: adults}
