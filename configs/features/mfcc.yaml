# Mel-frequency cepstra.
kind: mfcc
