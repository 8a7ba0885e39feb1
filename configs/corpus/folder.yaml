# Audio beside .lab, .txt or .TextGrid files, with a folder for each speaker, below corpus.root.
name: folder
