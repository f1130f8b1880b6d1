"""What the import pages call things."""

from typing import Any

from django.contrib.humanize.templatetags.humanize import intcomma
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from surveyplan.files import accounts

KINDS = {
    "roster": {"heading": _("Check the roster"), "button": _("Import the roster")},
    "reference": {
        "heading": _("Check the reference network"),
        "button": _("Import the reference network"),
    },
    "reports": {"heading": _("Check the interviews"), "button": _("Import the interviews")},
}
_COUNTS = {
    "roster": {
        "added": _("new people"),
        "changed": _("corrected"),
        "people": _("on the roster in all"),
    },
    "reference": {"people": _("people"), "ties": _("ties"), "added": _("new to the roster")},
    "reports": {"new": _("new interviews"), "duplicate": _("already stored")},
}
USES = {
    "id": _("Id"),
    "name": _("Name"),
    "site": _("Site or village"),
    "aliases": _("Other names"),
    "household": _("Household"),
    "age": _("Age"),
    "gender": _("Gender"),
    "photo": _("Photo"),
    "source": _("First person of a tie"),
    "target": _("Second person, or the one named"),
    "contacts": _("People named"),
    "question": _("Kind of tie, or question"),
    "tie": _("Whether the row is a tie"),
    "coupon": _("Coupon that they came with"),
    "coupons": _("Coupons that they were given"),
    "outcome": _("Outcome of the visit"),
    accounts.TICK_BOXES: _("A tick box for each person"),
    accounts.REPEATED: _("The same answers again"),
    accounts.MATRIX: _("A column for each person"),
    accounts.WEIGHT: _("Strength of the tie"),
    accounts.DIRECTION: _("Direction of the tie"),
    accounts.KEPT: _("Kept with each person"),
    accounts.ROW_NUMBERS: _("Row numbers, not needed"),
    accounts.BOOKKEEPING: _("Used to link and check the rows"),
    accounts.LEFT_OUT: _("Left out"),
}


def counts(kind: str, answer: dict[str, Any]) -> list[tuple[int, Any]]:
    return [(answer[key], words) for key, words in _COUNTS[kind].items() if key in answer]


def imported(kind: str, answer: dict[str, Any]) -> str:
    sentence = {
        "roster": gettext(
            "Imported the roster: %(added)s new, %(changed)s corrected, %(people)s in all."
        ),
        "reference": gettext(
            "Imported the reference network: %(people)s people, %(ties)s ties, "
            "%(added)s new to the roster."
        ),
        "reports": gettext(
            "Imported the interviews: %(new)s new, %(duplicate)s already stored, "
            "%(flagged)s to review."
        ),
    }[kind]
    return sentence % {key: intcomma(n) for key, n in answer.items() if isinstance(n, int)}
