"""An experiment from the settings to its results. `run.py` shows all of it."""
