"""The readers' messages in the language of the page. They also run without Django set up."""

from django.apps import apps
from django.utils import translation
from django.utils.formats import number_format


def gettext(message: str) -> str:
    return translation.gettext(message) if apps.ready else message


def grouped(number: int) -> str:
    """With the reader's mark between thousands."""
    return number_format(number, force_grouping=True) if apps.ready else f"{number:,}"


def ngettext(one: str, several: str, count: int) -> str:
    if apps.ready:
        return translation.ngettext(one, several, count)
    return one if count == 1 else several
