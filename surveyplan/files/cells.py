"""What one cell means: as text, as an id, as a number."""

import datetime
import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError
from solver.wording import gettext_noop
from surveyplan.files import size_limits
from surveyplan.files.translation import gettext

#: Makes the error for the cell at a position in a column, from the cause and the mend.
Blame = Callable[[int, str], InputError]

#: What a spreadsheet would run as a formula, behind any apostrophes that guard it.
FORMULA = re.compile(r"'*[=+\-@\t\r＝＋－＠]")
#: Marks a cell that the workbook holds as a date. XML forbids it, so no text has it.
DATE_MARK = "\ufffe"

_PADDING = " \t\n\r\x0b\x0c\xa0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\ufeff" + DATE_MARK
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)"
_DAMAGE = {
    r"\d(?:[.,]\d+)?e\+\d+|\d[.,]\d+e\d\d": gettext_noop(
        "“%(id)s” looks like a long number that a spreadsheet or Stata has rounded."
    ),
    rf"\d\d?-{_MONTH}(?:-\d\d(?:\d\d)?)?": gettext_noop(
        "“%(id)s” looks like an id that a spreadsheet has turned into a date."
    ),
    r"[1-9]\d{0,2}(?:[,\xa0\u202f]\d{3})+": gettext_noop(
        "“%(id)s” looks like an id that a spreadsheet has grouped in thousands."
    ),
    r"#(?:n/a|ref!|value!|name\?|div/0!|num!|null!)|#{3,}": gettext_noop(
        "“%(id)s” looks like a spreadsheet's error, not an id."
    ),
}
# Ids are sometimes built like this on purpose, so these count only among ids of another shape.
# A spreadsheet writes Mar-01; MAR-01 is a village's code and a number.
_DATE = re.compile(
    rf"^(?:(?-i:(?=[A-Z][a-z])){_MONTH}-\d\d|(?:\d\d?[/.-]\d\d?[/.-](?:19|20)\d\d|(?:19|20)\d\d-\d\d-\d\d)"
    r"(?:[ T][\d:]+)?)$",
    re.IGNORECASE | re.MULTILINE,
)
# Three zeros may be thousands.
_WHOLE = re.compile(r"(-?\d+)[.,](?!000$)0+")
_CONTROL = re.compile(r"[\x00-\x08\n-\x1f\x7f]")
_FRACTION = re.compile(r"^\d+[.,]\d*[1-9]\d*$", re.MULTILINE)
_NUMBER = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")


def clean(cell: str) -> str:
    """Text without stray spaces, in one Unicode form."""
    cell = cell.strip(_PADDING)
    return cell if cell.isascii() else unicodedata.normalize("NFC", cell)


def unguard(cell: str) -> str:
    """A CSV cell without the wrapping that keeps a spreadsheet from evaluating it."""
    if cell.startswith("'") and FORMULA.match(cell):
        return cell[1:]
    if cell.startswith('="') and cell.endswith('"') and cell.count('"') == 2:
        return cell[2:-1]
    return cell


def as_text(value: Any) -> str:
    """A cell of a workbook or of a Stata or SPSS file."""
    if isinstance(value, str):
        return value.replace("\0", "")
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        # A spreadsheet keeps 15 digits. Past them the digits are lost, and the text must show it.
        if abs(value) >= 1e15 or math.isnan(value):
            return f"{value:.5E}"
        return str(int(value)) if value == int(value) else repr(value)
    if isinstance(value, datetime.date | datetime.time):
        return DATE_MARK + value.isoformat()
    return DATE_MARK + str(value)


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None


def read_ids(cells: Sequence[str], blame: Blame, *, keep: bool = False) -> list[str]:
    """The cells as ids, with "" for an empty one. `007` stays `007` and `12.0` becomes `12`."""
    is_short = max(map(len, cells), default=0) <= size_limits.ID_CHARACTERS
    if is_short and (whole := "".join(cells)).isascii() and whole.isalnum():
        return list(cells)
    ids = list(map(clean, cells))
    if not is_short or _CONTROL.search("".join(ids)):
        for position, text in enumerate(ids):
            if len(text) > size_limits.ID_CHARACTERS or _CONTROL.search(text):
                raise blame(position, not_an_id(text))
    if keep:
        return ids
    lines = "\n".join(ids)
    _refuse_damage(cells, ids, lines, blame)
    # Beside 12.1 and 12.2, the id 12.0 is a household and a member, not a whole number.
    if (".0" in lines or ",0" in lines) and not _FRACTION.search(lines):
        return [found[1] if (found := _WHOLE.fullmatch(text)) else text for text in ids]
    return ids


def not_an_id(text: str) -> str:
    return gettext(
        "“%(text)s…” is not an id: an id is one line of at most %(most)s plain characters. "
        "Check the column, and look for a stray quote."
    ) % {"text": _CONTROL.sub(" ", text[:30]), "most": size_limits.ID_CHARACTERS}


def is_total(cell: str) -> bool:
    """Whether a cell heads a spreadsheet's row of sums."""
    return cell.lower().rstrip(":") in ("total", "totals", "grand total")


def _damaged(cause: str, text: str) -> str:
    remedy = gettext(
        "Format the column as Text and enter the ids again, or keep ids as written (--keep-ids)."
    )
    return f"{cause % {'id': text}} {remedy}"


def _refuse_damage(cells: Sequence[str], ids: list[str], lines: str, blame: Blame) -> None:
    for pattern, cause in _DAMAGE.items():
        if found := re.search(f"^(?:{pattern})$", lines, re.IGNORECASE | re.MULTILINE):
            raise blame(ids.index(found[0]), _damaged(gettext(cause), found[0]))
    dates = _DATE.findall(lines)
    if len(dates) == len(ids) - ids.count(""):
        dates = []
    dates += [clean(cell) for cell in cells if cell.startswith(DATE_MARK)]
    if dates:
        raise blame(
            ids.index(dates[0]),
            _damaged(
                gettext("“%(id)s” looks like an id that a spreadsheet has turned into a date."),
                dates[0],
            ),
        )


def read_numbers(cells: Sequence[str], blame: Blame, blank: float | None) -> NDArray[np.float64]:
    """The cells as finite numbers, with a decimal point or comma; an empty one is `blank`."""
    try:
        numbers = np.fromiter(map(float, cells), np.float64, len(cells))
        if np.isfinite(numbers).all():
            return numbers
    except ValueError:
        pass
    texts = list(map(clean, cells))
    with_comma = [text for text in texts if "," in text]
    decimal_comma = not all(map(_GROUPED.fullmatch, with_comma))
    numbers = np.empty(len(texts))
    for position, text in enumerate(texts):
        digits = (
            unicodedata.normalize("NFKC", text)
            .replace("\u2212", "-")
            .removesuffix("%")
            .strip(_PADDING)
        )
        if not text and blank is not None:
            numbers[position] = blank
        elif not is_number(digits) or not np.isfinite(number := float(digits.replace(",", "."))):
            words = gettext("the number is missing. Write one such as 0.25, or remove the row.")
            if text:
                words = gettext(
                    "“%(text)s” is not a number. Write one such as 0.25, or remove the row."
                ) % {"text": text[:40]}
            raise blame(position, words)
        elif "," in digits and not decimal_comma:
            raise blame(
                position,
                gettext(
                    "“%(text)s” could be %(digits)s or %(other_digits)s. Write it in one of "
                    "those ways."
                )
                % {
                    "text": text,
                    "digits": digits.replace(",", ""),
                    "other_digits": digits.replace(",", "."),
                },
            )
        else:
            numbers[position] = number / 100 if text.endswith("%") else number
    return numbers
