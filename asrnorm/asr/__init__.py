"""A trained recogniser: its features, its models, and the passes that it makes over a set of speakers."""
