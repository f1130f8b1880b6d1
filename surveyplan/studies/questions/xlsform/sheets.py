"""An XLSForm workbook's rows, with its headings understood and its languages found."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count

from django.conf.locale import LANG_INFO
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.files.cells import clean
from surveyplan.files.sources import unpack
from surveyplan.files.workbooks import SheetGrid, sheets_of
from surveyplan.studies.names import fold
from surveyplan.studies.questions.xlsform.rows import Language

MOST_ROWS = 50_000
_ALIASES = {
    "caption": "label",
    "relevance": "relevant",
    "calculate": "calculation",
    "count": "repeat_count",
    "value": "name",
}
# As pyxform does, take one colon for two.
_HEADING = re.compile(r"([^:]*)(?:::?(.*))?", re.DOTALL)


@dataclass
class SheetRow:
    sheet: str
    number: int
    cells: dict[str, str] = field(default_factory=dict)
    #: Labels and hints, by the language as the heading gives it: "" where it gives none.
    texts: dict[str, dict[str, str]] = field(default_factory=dict)

    def __getitem__(self, column: str) -> str:
        return self.cells.get(column, "")


def read_sheets(name: str, content: bytes) -> dict[str, list[SheetRow]]:
    """The rows of `survey`, `choices` and `settings`."""
    books = [file for file in unpack((name, content)) if file.is_workbook]
    if len(books) != 1:
        message = _("%(file)s is not a workbook. An XLSForm is one xlsx, xls or ods file.")
        raise InputError(message % {"file": name})
    grids = sheets_of(books[0])
    titled = {clean(grid.title).lower(): grid for grid in grids}
    if len(grids) == 1:
        titled = {"survey": grids[0]}
    if "survey" not in titled:
        raise InputError(_("%(file)s has no sheet named “survey”.") % {"file": name})
    needed = {"survey": "type", "choices": "list_name", "settings": "default_language"}
    sheets = {
        title: list(_rows(titled[title], title, column)) if title in titled else []
        for title, column in needed.items()
    }
    if not sheets["survey"]:
        message = _("%(file)s has no questions under the headings “type”, “name” and “label”.")
        raise InputError(message % {"file": name})
    return sheets


def _rows(grid: SheetGrid, title: str, needed: str) -> Iterator[SheetRow]:
    rows = grid.head(MOST_ROWS + 1)
    if len(rows) > MOST_ROWS:
        message = _("The sheet “%(sheet)s” has more than %(most)s rows.")
        raise InputError(message % {"sheet": title, "most": MOST_ROWS})
    header: list[tuple[str, str]] = []
    for number, cells in rows:
        if (needed, "") not in header:
            header = list(map(_heading, cells))
            continue
        row = SheetRow(title, number)
        for (column, language), cell in zip(header, cells, strict=False):
            if not (text := clean(cell).replace("\r\n", "\n")):
                continue
            if column in ("label", "hint"):
                row.texts.setdefault(column, {})[language] = text
            elif column == "bind":
                row.cells[language.lower()] = text
            else:
                row.cells[column] = text
        yield row


def _heading(cell: str) -> tuple[str, str]:
    found = _HEADING.fullmatch(unicodedata.normalize("NFKC", clean(cell)))
    column, language = (found[1], found[2] or "") if found else ("", "")
    column = "_".join(column.lower().split())
    return _ALIASES.get(column, column), " ".join(language.split())


def languages_of(sheets: dict[str, list[SheetRow]], usual: Language) -> dict[str, Language]:
    """By heading, the default first. Labels of no stated language are in the `usual` one."""
    samples: dict[str, str] = {}
    for row in sheets["survey"]:
        for heading, text in row.texts.get("label", {}).items():
            samples[heading] = samples.get(heading, "")[:2000] + text
    default = _heading(":" + next((row["default_language"] for row in sheets["settings"]), ""))[1]
    languages: dict[str, Language] = {}
    for heading in sorted(samples, key=lambda heading: heading not in ("", default)):
        if heading or default:
            taken = {language["code"] for language in languages.values()}
            languages[heading] = _language(heading or default, samples[heading], taken)
        else:
            languages[heading] = usual
    return languages or {"": usual}


def _language(heading: str, sample: str, taken: set[str]) -> Language:
    if found := re.fullmatch(r"(.*?)\s*\(([A-Za-z]{2,3}(?:[-_][A-Za-z0-9]{2,8})?)\)", heading):
        first, *region = re.split("[-_]", found[2])
        name, code = found[1] or found[2], "-".join([first.lower(), *region])
    else:
        known = (
            code
            for code, info in LANG_INFO.items()
            if fold(heading)
            in (code, *(fold(str(info.get(k, ""))) for k in ("name", "name_local")))
        )
        # The codes from qaa on are set aside for private use.
        spare = (f"qa{chr(ord('a') + n % 26)}" for n in count(len(taken)))
        name, code = heading, next(known, None) or next(spare)
    kinds = [unicodedata.bidirectional(letter) for letter in sample]
    by_text = kinds.count("R") + kinds.count("AL") > kinds.count("L")
    # Kurdish and Hausa, among others, are written in either direction.
    rtl = by_text or LANG_INFO.get(code, {}).get("bidi")
    return {"code": code, "name": name[:60], "direction": "rtl" if rtl else "ltr"}
