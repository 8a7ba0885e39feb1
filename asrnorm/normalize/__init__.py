"""Estimating each speaker's warp."""
