"""A module for each corpus or layout, named as `corpus.name` with `_` for `-`.

Its function `read` takes a `Request` and returns a `Source`.
"""
