"""Audio files: their formats, their samples, and what can be wrong with them."""
