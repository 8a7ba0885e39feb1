"""Features, warps, words and audio in the formats of other programs."""
