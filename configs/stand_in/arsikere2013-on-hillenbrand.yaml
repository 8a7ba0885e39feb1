# The paper trains on men and women.
corpus:
  train: {group: adults}
  dev: {group: null}
