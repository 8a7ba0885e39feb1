"""Using a stored run again: on new recordings, and for other programs."""
