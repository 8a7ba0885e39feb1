# Read audiobooks. These two parts are downloaded; any others need corpus.root.
name: librispeech
train: {part: train-clean-5}
test: {part: dev-clean-2}
dev_share: 0.15
