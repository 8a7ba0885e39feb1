"""Synthetic connected digits, whose speakers' anatomy is known."""
