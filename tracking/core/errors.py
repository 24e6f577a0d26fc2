"""The error whose message is meant for users."""


class InputError(Exception):
    """A file or a setting cannot be used. The message names it and says why."""
