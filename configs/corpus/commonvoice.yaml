# A language's folder of Common Voice, which corpus.root names. Its validated clips are split by speaker.
name: commonvoice
