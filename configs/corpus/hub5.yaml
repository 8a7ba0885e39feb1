# Dognin 2003's test sets. The training data is the Kaldi folder that corpus.train_root names.
name: hub5
train_name: kaldi
dev_share: 0.02
