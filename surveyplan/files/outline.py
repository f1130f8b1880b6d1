"""A first look at an upload, so that a page can show it even when it cannot be understood."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from solver.errors import InputError
from surveyplan.files.graphs import graph_format
from surveyplan.files.opening import tables_in
from surveyplan.files.options import Options
from surveyplan.files.sources import Source, pick, unpack

_ROWS, _COLUMNS, _CHOICES = 5, 12, 500


@dataclass(frozen=True)
class Outline:
    sheets: list[str] = field(default_factory=list)
    #: Every heading that a role could be given to.
    headings: list[str] = field(default_factory=list)
    #: The top left corner of the chosen or first table, header first.
    corner: list[list[str]] = field(default_factory=list)


def outline(source: Source, chosen: Mapping[str, Any], *, spaces: bool) -> Outline:
    options = Options(chosen.get("encoding"), chosen.get("delimiter"), header=chosen.get("header"))
    try:
        files = [file for file in unpack(source) if not graph_format(file)]
        if not files:
            return Outline()
        tables = tables_in(files, options, spaces=spaces)
        shown = [pick(tables, chosen["sheet"])] if chosen.get("sheet") else tables
    except InputError:
        return Outline()
    headings = dict.fromkeys(table.header[i] for table in shown for i in table.filled)
    rows = [shown[0].header, *shown[0].sample[:_ROWS]]
    return Outline(
        [table.title for table in tables[:_CHOICES]] if tables[1:] else [],
        list(headings)[:_CHOICES],
        [[row[i][:60] for i in shown[0].filled[:_COLUMNS]] for row in rows],
    )
