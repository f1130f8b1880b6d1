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
from django.utils.translation import gettext, gettext_noop

from surveyplan.templatetags.figures import local_marks

register = template.Library()

#: Messages of the solver and the demo that are not marked where they are made.
UNMARKED = (
    gettext_noop("Drawing networks that fit the answers"),
    gettext_noop("Drawing other networks to try the seeds on"),
    gettext_noop("Simulating cascades on those networks"),
    gettext_noop("The answers leave the rest of the network too uncertain for an upper figure."),
    gettext_noop("Without a list of everyone there is no random start, and so no fuller forecast."),
    gettext_noop(
        "A fuller forecast needs {n} interviews, {drawn} of them with people drawn at random."
    ),
    gettext_noop("Nobody has named a contact."),
    gettext_noop("Most lists stop at {n} names, so people may have more contacts than shown."),
    gettext_noop("The number of contacts must be above 0 and below the roster's {n:,} people."),
    gettext_noop("The example network has no ties."),
    gettext_noop("So many people with so many contacts are more than can be rehearsed."),
    gettext_noop("Give the number of interviews, so that each site can have its share."),
    gettext_noop(
        "Each site follows its own leads in this plan, so it takes no extra waves. "
        "For more interviews, raise the limit."
    ),
    gettext_noop(
        "Tracing from person to person needs a sync between interviews. "
        "Choose rolling fieldwork, or set the cap to {cap}."
    ),
    gettext_noop("The mean number of contacts must be a number, 0 or more."),
    gettext_noop("The number of leads held at once"),
    gettext_noop("The size of a wave"),
    gettext_noop("A plan needs from 1 to {n:,} initial nodes."),
    gettext_noop("Only a rolling plan can start from the people at hand."),
    gettext_noop("Answers hold no weights: give p as a number or 'wc', for IC or LT."),
    gettext_noop(
        "The villages, people and ties of this demo are synthetic, and its fieldwork is "
        "simulated. {answers}"
    ),
    gettext_noop("The ties of this demo come from {file}. Its fieldwork is simulated. {answers}"),
    gettext_noop("Respondents give a few names each, mostly not returned, as in real surveys."),
    gettext_noop("Respondents give just the names that they gave in the file."),
    gettext_noop("Respondents name every contact, which real ones do not."),
)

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
