"""The stages of a run, their settings and their cache."""
