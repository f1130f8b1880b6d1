"""The solver speaks English. Its sentences are marked, so that an app can translate them."""


def gettext_noop(message: str) -> str:
    """Marks a message for xgettext. Fill in its blanks with `format`."""
    return message
