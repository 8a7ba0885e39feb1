"""Normalization methods: what a step is given, and the two passes that run the steps. Start at `two_pass.py`."""
