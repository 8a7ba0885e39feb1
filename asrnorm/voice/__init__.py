"""What can be read from a voice alone: pitch, formants and subglottal resonances."""
