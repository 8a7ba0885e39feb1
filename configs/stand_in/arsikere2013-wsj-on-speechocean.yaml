# Adults against adults, with weights from held-out training speakers.
corpus:
  dev: {group: adults}
  test: {group: adults}
  dev_share: 0.15
