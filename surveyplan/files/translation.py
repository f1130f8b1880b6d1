"""The readers' messages in the language of the page. They also run without Django set up."""

from django.apps import apps
from django.utils import translation


def gettext(message: str) -> str:
    return translation.gettext(message) if apps.ready else message


def gettext_noop(message: str) -> str:
    """Marks a message that is translated later."""
    return message


def ngettext(one: str, several: str, count: int) -> str:
    if apps.ready:
        return translation.ngettext(one, several, count)
    return one if count == 1 else several
