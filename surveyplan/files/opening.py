"""From files to their tables, and the choice among those."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from solver.errors import InputError
from solver.wording import gettext_noop
from surveyplan.files.advice import Choice, Unclear
from surveyplan.files.delimited import DelimitedGrid
from surveyplan.files.encodings import to_utf8
from surveyplan.files.grids import Grid
from surveyplan.files.headers import Start
from surveyplan.files.options import Options
from surveyplan.files.sources import File, Source, listed, pick, unpack
from surveyplan.files.tables import Table
from surveyplan.files.translation import gettext

_MOST_CHOICES = 6


def tables_in(files: list[File], options: Options, *, spaces: bool = False) -> list[Table]:
    """Every table that is not empty, or only the one that the user chose."""
    grids: list[tuple[Any, File, list[str]]] = []
    for file in files:
        warnings: list[str] = []
        grids += [(grid, file, [*warnings]) for grid in _grids(file, options, spaces, warnings)]
    if options.sheet:
        chosen = pick([grid for grid, *_ in grids], options.sheet)
        grids = [entry for entry in grids if entry[0] is chosen]
    _refuse_text_options([file for _, file, _ in grids] or files, options)
    tables = []
    for grid, file, warnings in grids:
        if file.program and (rows := grid.head(200)):
            start = Start(grid.headings, 1, rows[1:], grid.height >= 200, grid.labels)
            tables.append(Table(grid, replace(options, header=True), warnings, start))
            tables[-1].value_labels, tables[-1].encoded = grid.value_labels, grid.encoded()
        elif grid.head(1):
            tables.append(Table(grid, options, warnings))
    if not tables:
        raise InputError(
            gettext("%(file)s is empty.") % {"file": grids[0][0].name if grids else files[0].name}
        )
    return tables


def _grids(file: File, options: Options, spaces: bool, warnings: list[str]) -> Sequence[Grid]:
    # These libraries take longer to load than most files take to read.
    if file.is_workbook:
        from surveyplan.files.workbooks import sheets_of

        return sheets_of(file)
    if file.program:
        from surveyplan.files.statistical import StatisticalGrid

        return [StatisticalGrid(file, options.encoding)]
    data = to_utf8(file, options.encoding, warnings)
    if re.match(rb'\s*(?:<[?!a-zA-Z][^>]*>|[\[{]\s*[{"\[])', data[:2000]):
        raise InputError(
            gettext(
                "%(file)s holds a web page, XML or JSON, not a table. Save it as CSV or as an"
                " Excel workbook."
            )
            % {"file": file.name}
        )
    return [DelimitedGrid(file.name, data, options.delimiter, spaces)]


def _refuse_text_options(files: list[File], options: Options) -> None:
    name = files[0].name
    if all(file.program for file in files):
        kind = gettext("a %(program)s file") % {"program": files[0].program}
        options.refuse(name, kind, "delimiter")
        if options.header is False:
            options.refuse(name, kind, "header")
    elif not any(file.is_text for file in files):
        options.refuse(
            name, gettext_noop("a workbook"), "delimiter", *["encoding"] * options.only_file
        )


def one_of(candidates: list[Table], tables: list[Table], what: str) -> Table:
    """The only table that fits. Where several do, the user chooses."""
    candidates = candidates or tables
    if len(candidates) > 1:
        raise which_sheet([table.title for table in candidates], what)
    table = candidates[0]
    if others := [other.title for other in tables if other is not table]:
        table.warnings.append(
            gettext("Read “%(value)s”, and left out: %(others)s.")
            % {"value": table.title, "others": listed(others)}
        )
    return table


def which_sheet(titles: list[str], what: str) -> Unclear:
    return Unclear(
        gettext("More than one sheet or file could be %(what)s: %(names)s. Choose one.")
        % {"what": what, "names": listed(titles)},
        *(
            Choice(gettext("Read “%(title)s”") % {"title": title}, sheet=title)
            for title in titles[:_MOST_CHOICES]
        ),
    )


def read_table(source: Source, **options: Any) -> Table:
    """The one table in a text file, a workbook or a Stata or SPSS file, packed or not."""
    tables = tables_in(unpack(source), Options(**options))
    return one_of([table for table in tables if table.has_header], tables, gettext("the table"))
