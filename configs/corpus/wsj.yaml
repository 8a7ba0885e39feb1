# Arsikere 2013's split: SI-84 against the 5,000-word test of November 1992, with the closed bigram.
name: wsj
dev_share: 0.05
