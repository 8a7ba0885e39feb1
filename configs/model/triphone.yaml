# Cross-word triphones, their states tied by decision trees.
kind: triphone
