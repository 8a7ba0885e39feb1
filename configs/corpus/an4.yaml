# Letters, numbers and dates by adults, in the corpus's own split.
name: an4
dev_share: 0.15
