"""A laboratory for speaker normalization."""
