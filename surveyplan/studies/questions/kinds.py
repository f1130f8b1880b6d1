"""The types of question. A new type takes an entry here and one in the phone's kinds.js."""

import datetime
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from solver.errors import InputError
from surveyplan.models.studies import ID_LENGTH

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

#: As stored and sent. One with no `type` asks for names, as all did in release 0.1.
Question = dict[str, Any]

TEXT_LENGTH = 1000
#: Within what a spreadsheet and JavaScript both hold exactly.
LARGEST_NUMBER = 10**15 - 1
#: 5 to 15 digits, as E.164 allows, in any grouping. Collect checks with the same pattern.
PHONE = r"^[+]?[ ().-]*([0-9][ ().-]*){5,15}$"


@dataclass(frozen=True)
class Kind:
    label: "StrOrPromise"
    #: The type in XLSForm, and so in Collect.
    xlsform: str
    #: From an answer as it was sent or typed to its one stored form. Raises InputError.
    read: Callable[[Question, Any], Any] | None = None
    #: The keys that a question of this type may have beyond the common ones.
    keys: tuple[str, ...] = ()
    appearance: str = ""
    pattern: str = ""


def _typed(given: Any) -> str:
    """One line of text, with the digits of any script as 0 to 9."""
    if isinstance(given, bool) or not isinstance(given, str | int | float):
        return ""
    return re.sub(r"\d", lambda digit: str(int(digit[0])), str(given).strip())


def _text(question: Question, given: Any) -> str:
    if not isinstance(given, str) or len(given.strip()) > TEXT_LENGTH:
        raise InputError(_("Write at most %(most)s characters.") % {"most": TEXT_LENGTH})
    return given.strip()


def _number(question: Question, given: Any) -> float:
    text = _typed(given)
    # 1,500 is a thousand and a half to some, and one and a half to others.
    plain = re.fullmatch(r"-?\d*[.,]?\d+", text) and not re.fullmatch(r"-?[1-9]\d{0,2},\d{3}", text)
    number = float(text.replace(",", ".")) if plain or type(given) is float else math.nan
    low, high = question.get("min", -LARGEST_NUMBER), question.get("max", LARGEST_NUMBER)
    grouped = isinstance(given, str) and re.search(r"[.,]", text)
    if not low <= number <= high or (not question.get("decimals") and (number % 1 or grouped)):
        raise InputError(number_wanted(question))
    return whole_if_possible(number)


def number_wanted(question: Question) -> str:
    what = _("Give a number.") if question.get("decimals") else _("Give a whole number.")
    low = [_("The least is %(min)s.") % question] if "min" in question else []
    high = [_("The most is %(max)s.") % question] if "max" in question else []
    return " ".join([what, *low, *high])


def whole_if_possible(number: float) -> float:
    return int(number) if number == int(number) else number


def _one(question: Question, given: Any) -> str:
    chosen = str(given) if type(given) is int else given
    if chosen not in choice_ids(question):
        raise InputError(_("That is not among the choices."))
    return str(chosen)


def _several(question: Question, given: Any) -> list[str]:
    listed = given.split() if isinstance(given, str) else given
    chosen = {_one(question, each) for each in (listed if isinstance(listed, list) else [listed])}
    return [key for key in choice_ids(question) if key in chosen]


def _date(question: Question, given: Any) -> str:
    try:
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text := _typed(given)):
            return datetime.date.fromisoformat(text).isoformat()
    except ValueError:
        pass
    raise InputError(_("Give a date as year, month and day, such as 2026-03-01."))


def _phone(question: Question, given: Any) -> str:
    if not re.fullmatch(PHONE, text := _typed(given)):
        raise InputError(_("A phone number has 5 to 15 digits, and may begin with +."))
    return text


def _person(question: Question, given: Any) -> str:
    if not isinstance(given, str) or len(given) > ID_LENGTH:
        raise InputError(_("Give the id of one person on the roster."))
    return given


KINDS = {
    "names": Kind(gettext_lazy("Names of people"), "select_multiple_from_file", keys=("limit",)),
    "text": Kind(gettext_lazy("Text"), "text", _text),
    "number": Kind(gettext_lazy("Number"), "integer", _number, ("min", "max", "decimals")),
    "one": Kind(gettext_lazy("One choice"), "select_one", _one, ("choices",)),
    "several": Kind(gettext_lazy("Several choices"), "select_multiple", _several, ("choices",)),
    "date": Kind(gettext_lazy("Date"), "date", _date),
    "phone": Kind(
        gettext_lazy("Phone number"), "text", _phone, appearance="numbers", pattern=PHONE
    ),
    "note": Kind(gettext_lazy("Note to read out"), "note"),
    # Makes no tie, so it is for other visits than the interview.
    "person": Kind(gettext_lazy("One person"), "select_one_from_file", _person),
}


def type_of(question: Question) -> str:
    return str(question.get("type", "names"))


def kind_of(question: Question) -> Kind:
    return KINDS[type_of(question)]


def choice_ids(question: Question) -> list[str]:
    return [choice["id"] for choice in question.get("choices", [])]
