"""Stata and SPSS files, read by ReadStat, with their value labels and missing codes."""

import io
import re
from collections.abc import Iterator
from typing import Any

import pyreadstat

from solver.errors import InputError
from solver.wording import gettext_noop
from surveyplan.files import size_limits
from surveyplan.files.cells import as_text
from surveyplan.files.grids import Block, Row
from surveyplan.files.sources import File
from surveyplan.files.translation import gettext

#: Stata's default type, float, rounds whole numbers above this.
_EXACT_IN_A_FLOAT = 2**24


class StatisticalGrid:
    """The variables' names are row 0, so that a message names an observation by its number."""

    def __init__(self, file: File, encoding: str | None) -> None:
        self.name = self.title = file.name
        self.comments: list[Row] = []
        data, meta = _read(file, encoding)
        self.headings = [name or "" for name in data]
        self.labels = [meta.column_names_to_labels.get(name) or "" for name in data]
        self.value_labels = {
            column: {as_text(code): str(label) for code, label in labels.items()}
            for column, name in enumerate(data)
            if (labels := meta.variable_value_labels.get(name))
        }
        self._columns = [
            _cells(values, meta.readstat_variable_types[name] == "float")
            for name, values in data.items()
        ]
        self.height = len(self._columns[0]) if data else 0

    def head(self, count: int) -> list[Row]:
        rows = zip(*(column[: count - 1] for column in self._columns), strict=True)
        return [(0, self.headings), *enumerate(map(list, rows), 1)] if self.headings else []

    def blocks(self, first_row: int, width: int) -> Iterator[Block]:
        for start in range(0, self.height, step := 1 + 200_000 // width):
            numbers = range(start + 1, min(start + step, self.height) + 1)
            yield Block(numbers, [column[start : start + step] for column in self._columns])

    def encoded(self) -> set[int]:
        """Stata's `encode` and SPSS's AUTORECODE number the texts of each column apart, from 1."""
        counted = {
            column: labels
            for column, labels in self.value_labels.items()
            if list(labels) == [str(code + 1) for code in range(len(labels))]
        }
        code_of: dict[str, str] = {}
        found = {
            text
            for labels in counted.values()
            for code, text in labels.items()
            if code_of.setdefault(text, code) != code or re.fullmatch(r"\S*\d\S*", text)
        }
        found.update(*(x.values() for x in counted.values() if not found.isdisjoint(x.values())))
        return {column for column, x in counted.items() if not found.isdisjoint(x.values())}

    def quotes_row(self, number: int) -> bool:
        return False


def _read(file: File, encoding: str | None) -> tuple[dict[str, list[Any]], Any]:
    """Values that the file declares as missing come back as None."""
    read: Any = pyreadstat.read_dta if file.program == "Stata" else pyreadstat.read_sav
    try:
        options = {"output_format": "dict", "encoding": encoding}
        _, meta = read(io.BytesIO(file.data), metadataonly=True, **options)
        cells = (meta.number_rows or 0) * meta.number_columns
        size_limits.check(file.name, cells, size_limits.SHEET_CELLS, gettext_noop("cells"))
        return read(io.BytesIO(file.data), **options)
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            gettext(
                "%(file)s cannot be opened as a %(program)s file (%(error)s). If it is old "
                "and has accents, name its encoding (--encoding); otherwise save it again."
            )
            % {"file": file.name, "program": file.program, "error": str(error)[:80]}
        ) from None


def _cells(values: list[Any], is_float: bool) -> list[str]:
    def text(value: Any) -> str:
        if value is None or value != value:
            return ""
        if is_float and isinstance(value, float):
            # As for a spreadsheet's long numbers, the text must show that digits were lost.
            return (
                f"{value:.6E}" if abs(value) > _EXACT_IN_A_FLOAT else as_text(float(f"{value:.8g}"))
            )
        return as_text(value)

    return list(map(text, values))
