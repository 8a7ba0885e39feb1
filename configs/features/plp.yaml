# Perceptual linear prediction on Bark filters. features.bank=mel gives HTK's kind.
kind: plp
