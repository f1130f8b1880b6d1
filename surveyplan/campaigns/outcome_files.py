"""Tables of who adopted: a programme's records, and the outcomes of `surveyplan learn`."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext

from solver.errors import InputError
from surveyplan.files import Source, Table, read_table
from surveyplan.files.sources import listed
from surveyplan.files.spelling import bare_all, respelling
from surveyplan.files.tables import repeated

#: The headings that are read as each column of yes and no.
HEADINGS = {
    "seed": ("seed", "seeded", "is_seed"),
    "adopted": ("adopted", "adoption", "adopter", "adopt", "uptake", "take_up"),
    "heard": ("heard",),
}
_WORDS = {
    True: "yes y true oui vrai sí si sim verdadero wahr ndiyo",
    False: "no n false non faux não falso falsch hapana",
    None: "na n/a #n/a nan null . - ? unknown",
}
_MEANINGS = {word: meaning for meaning, words in _WORDS.items() for word in words.split()}


@dataclass(frozen=True)
class Outcomes:
    """A list has one entry a row. `columns` holds those of `HEADINGS` that were asked for."""

    table: Table
    ids: list[str]
    sites: list[str] | None
    columns: dict[str, list[bool | None]]
    #: The headings of the columns that were not read.
    left_out: list[str]

    def require(self, name: str) -> list[bool | None]:
        if name not in self.columns:
            raise InputError(
                gettext(
                    "%(file)s has no column “%(column)s”. Its columns are: %(columns)s. "
                    "Give that heading to the column of 1 and 0."
                )
                % {"file": self.table.name, "column": name, "columns": listed(self.table.header)}
            )
        return self.columns[name]

    def refuse_misspelt(self, known: Collection[str], where: str) -> None:
        """Stop at an id that is in `where` only in another spelling, such as 7 for 007."""
        unlisted = sorted(set(known) - set(self.ids))
        spellings = dict(zip(bare_all(unlisted), unlisted, strict=True))
        for at, (who, key) in enumerate(zip(self.ids, bare_all(self.ids), strict=True)):
            if who not in known and (near := spellings.get(key)):
                raise self.table.error(
                    self.table.row_numbers[at],
                    gettext(
                        "“%(who)s” is not in %(where)s, but “%(near)s” is. Write the id alike in "
                        "both."
                    )
                    % {"who": who, "where": where, "near": near},
                )


def read_outcomes(source: Source, *wanted: str, **options: Any) -> Outcomes:
    table = read_table(source, **options)
    found = {name: at for name in wanted if (at := table.find(*HEADINGS[name])) is not None}
    id_column = table.role("id", list(found.values()))
    if id_column is None:
        raise InputError(
            gettext("%(file)s has no column “id”. Its columns are: %(columns)s.")
            % {"file": table.name, "columns": listed(table.header)}
        )
    ids = table.ids(id_column)
    if not ids:
        raise InputError(gettext("%(file)s has headings, but no rows.") % {"file": table.name})
    if twice := repeated(ids):
        first, second = (table.row_numbers[at] for at in twice)
        raise table.error(
            second,
            gettext("“%(id)s” also stands in row %(first)s. Keep one row for each person.")
            % {"id": ids[twice[0]], "first": first},
        )
    site_column = table.role("site", [id_column, *found.values()])
    table.use("an outcome, id or site", id_column, site_column, *found.values())
    return Outcomes(
        table,
        ids,
        None if site_column is None else _sites(table, site_column),
        {name: _yes_or_no(table, column) for name, column in found.items()},
        [table.header[column] for column in table.unread()],
    )


def _sites(table: Table, column: int) -> list[str]:
    sites = table.texts(column)
    respelt = respelling(sites)
    table.warnings += [
        gettext("%(file)s: read the site “%(a)s” as “%(b)s”.")
        % {"file": table.name, "a": a, "b": b}
        for a, b in respelt.items()
    ]
    return [respelt.get(site, site) for site in sites]


def _yes_or_no(table: Table, column: int) -> list[bool | None]:
    cells, meanings = table.texts(column), {}
    for cell in dict.fromkeys(cells):
        try:
            word = cell.casefold() or "unknown"
            meanings[cell] = (
                _MEANINGS[word]
                if word in _MEANINGS
                else {0.0: False, 1.0: True}[float(word.replace(",", "."))]
            )
        except (KeyError, ValueError):
            advice = gettext(
                "“%(cell)s” is neither yes nor no. Write 1, 0, or nothing if it is not known."
            ) % {"cell": cell}
            raise table.blame(column)(cells.index(cell), advice) from None
    return [meanings[cell] for cell in cells]
