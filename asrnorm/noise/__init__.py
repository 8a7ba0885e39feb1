"""Noise that is added to dev and test speech as it is read."""
