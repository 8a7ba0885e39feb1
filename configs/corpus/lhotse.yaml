# A Lhotse manifest, or a folder of them, that corpus.root names.
name: lhotse
