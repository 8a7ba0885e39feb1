# Your own recordings, listed in the table that corpus.root names.
name: manifest
