"""The errors whose messages are meant for users."""


class InputError(Exception):
    """A file or a setting cannot be used. The message names it and says why."""


class CameraMoves(InputError):
    """There is no background to tell objects from, so only a model's boxes can be tracked."""


class StorageError(Exception):
    """A disk or a bucket failed to deliver a file's bytes. The file may be sound, so another try may work."""
