"""Utterances, audio, text and lexicons, and a reader for each corpus layout."""
