"""The recogniser: models, graphs, alignment, decoding and training."""
