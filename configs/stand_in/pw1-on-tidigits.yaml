# On the paper's own corpus, the paper's way: each utterance is measured, and taken to its adults' means.
per_speaker: false
reference_hz: [601, 1419, 2614]
