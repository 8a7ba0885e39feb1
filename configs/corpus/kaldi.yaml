# A Kaldi data folder, or a folder of them, that corpus.root names.
name: kaldi
