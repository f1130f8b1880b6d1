"""Interviews as another system or a spreadsheet recorded them."""

from dataclasses import dataclass, field
from itertools import chain
from typing import Any

import numpy as np

from surveyplan.files.sources import listed
from surveyplan.files.tables import Table, UnclearColumn
from surveyplan.files.ties import Ties


@dataclass(slots=True)
class Interview:
    #: The file and row, for messages.
    place: str
    person: str
    #: Each person named, in the order named, with the place that names them.
    contacts: dict[str, str] = field(default_factory=dict)
    #: "" where the file does not say.
    outcome: str = ""
    #: The other system's own id for this interview, if it has one.
    key: str = ""
    #: The report as it first reached us, in an export of our own.
    original: dict[str, Any] | None = None


@dataclass
class Interviews:
    name: str
    layout: str
    interviews: list[Interview]
    warnings: list[str]
    #: The heading that was read for each role.
    columns: dict[str, str]
    #: Ties that respondents reported between people they named.
    between: list[tuple[str, str]] = field(default_factory=list)
    #: Warnings that apply only where `between` is used.
    between_warnings: list[str] = field(default_factory=list)
    #: The user asked for ties of `between` alone.
    without_nominations: bool = False

    def ties(self) -> Ties:
        """Each respondent tied to those they named."""
        places: dict[str, str] = {}
        pairs = [(one.person, contact) for one in self.interviews for contact in one.contacts]
        if self.without_nominations:
            pairs = []
        for one in self.interviews:
            places.setdefault(one.person, one.place)
            for contact, place in one.contacts.items():
                places.setdefault(contact, place)
        pairs += [(source, target) for source, target in self.between]
        number = {person: position for position, person in enumerate(places)}
        ends = np.fromiter(map(number.__getitem__, chain.from_iterable(pairs)), np.int32)
        ties = Ties(self.name, self.layout, list(places), ends[0::2], ends[1::2])
        ties.nominations, ties.columns = True, self.columns
        ties.warnings = self.warnings + self.between_warnings
        ties.rows = list(places.values())
        if self.between:
            ties.mutual = np.arange(len(pairs)) >= len(pairs) - len(self.between)
        return ties


def places(table: Table) -> list[str]:
    return [f"{table.name}, row {number}" for number in table.row_numbers]


def respondent_column(table: Table) -> int:
    for role in ("id", "source"):
        if (column := table.role(role)) is not None:
            return column
    if (column := table.role("name")) is None:
        raise unclear(table, "id", "the respondent's id")
    table.warnings.append(f"{table.name}: “{table.header[column]}” was taken as the id.")
    return column


def unclear(table: Table, role: str, what: str) -> UnclearColumn:
    return UnclearColumn(
        f"{table.name}: it is not clear which column holds {what}. Its columns are: "
        f"{listed(table.header, 30)}. Choose it (--column {role}=HEADING)."
    )
