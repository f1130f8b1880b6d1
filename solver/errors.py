"""The one error that a caller's input can cause."""


class InputError(ValueError):
    """Input that cannot be used. The message is plain enough to show to a user as it is."""
