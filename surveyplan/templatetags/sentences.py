"""English that is made far from any page, put into the reader's language as it is shown.

The solver knows nothing of Django, and a job stores its words before anyone reads them. Such a
message is marked with `gettext_noop`, and its blanks are filled in with `format`. Here the
catalogue's entry is found again from the finished sentence, so only English is ever stored.
"""

import gettext as catalogues
import re
from functools import cache
from pathlib import Path
from string import Formatter

from django import template
from django.template.defaultfilters import stringfilter
from django.utils.translation import gettext

from surveyplan.templatetags.figures import local_marks

register = template.Library()

_NUMBER = r"-?\d[\d,.]*(?:e[+-]\d+)?%?"


def without_flags(message: str) -> str:
    """A message may name a command's flag as the way out. On a page, a form stands in for it."""
    return re.sub(r" \(--[^)]*\)", "", message)


@cache
def _patterns() -> list[tuple[re.Pattern[str], str]]:
    """The messages that have blanks or flags, the longest first. Every catalogue has them all."""
    catalogue = catalogues.translation("django", Path(__file__).parents[1] / "locale", ["fr"])
    messages = [key for key in vars(catalogue)["_catalog"] if isinstance(key, str)]
    marked = [text for text in messages if re.search(r"\{\w+[!:}]| \(--", text)]
    marked.sort(key=lambda text: -len(re.sub(r"\{.*?\}", "", text)))
    return [(_pattern(without_flags(text)), text) for text in marked]


def _pattern(message: str) -> re.Pattern[str]:
    pattern = ""
    for words, blank, number_format, _ in Formatter().parse(message):
        pattern += re.escape(words)
        if f"(?P<{blank}>" in pattern:
            pattern += f"(?P={blank})"
        elif blank:
            pattern += f"(?P<{blank}>{_NUMBER if number_format else '.+?'})"
    return re.compile(pattern)


def _filled(message: str, blanks: dict[str, str]) -> str:
    """A blank holds a number, another message, or something of the user's, which stays as it is."""
    shown = {
        name: local_marks(text) if re.fullmatch(_NUMBER, text) else translated(text)
        for name, text in blanks.items()
    }
    return re.sub(r"\{(\w+).*?\}", lambda blank: shown[blank[1]], message)


@register.filter(is_safe=True)
@stringfilter
def translated(message: str) -> str:
    """Any message for a page. One that is already translated, or not marked, stays as it is."""
    english = without_flags(message)
    if (whole := gettext(english)) != english:
        return whole
    for pattern, marked in _patterns():
        if found := pattern.fullmatch(english):
            return _filled(without_flags(gettext(marked)), found.groupdict())
    return english
