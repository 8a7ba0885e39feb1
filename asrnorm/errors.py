"""The error that a user can mend."""


class InputError(Exception):
    """A mistake in the input or the settings: the command prints the message and exits with status 2.

    The message names the file and line or the key, the cause, and what to do.
    """
