# Your own recordings, listed in the CSV file that corpus.root names.
name: manifest
