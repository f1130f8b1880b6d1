"""Interviews as another system or a spreadsheet recorded them."""

from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from surveyplan.files.accounts import Account
from surveyplan.files.advice import Choice, Unclear
from surveyplan.files.evidence import is_detail
from surveyplan.files.redcap import record_column
from surveyplan.files.sources import listed
from surveyplan.files.systems import REDCAP, labels_hint
from surveyplan.files.tables import Table, repeated
from surveyplan.files.ties import Ties
from surveyplan.files.translation import gettext


class Question(NamedTuple):
    """The columns that hold the answers to one question about whom someone knows."""

    name: str
    columns: list[int]
    #: For tick boxes, the person whom each column stands for.
    ticked: list[str] | None = None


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
    #: Each name given, with its question.
    answers: list[tuple[str, str]] = field(default_factory=list)

    def add(self, contact: str, place: str, question: str = "") -> None:
        self.contacts.setdefault(contact, place)
        self.answers.append((contact, question))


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
    accounts: list[Account] = field(default_factory=list)

    def respell(self, usual: dict[str, str]) -> None:
        for one in self.interviews:
            answers, places = one.answers, one.contacts
            one.person, one.contacts, one.answers = usual.get(one.person, one.person), {}, []
            for contact, question in answers:
                one.add(usual.get(contact, contact), places[contact], question)
        self.between = [(usual.get(a, a), usual.get(b, b)) for a, b in self.between]

    def ties(self) -> Ties:
        """Each respondent tied to those they named."""
        places = {one.person: one.place for one in self.interviews}
        respondents = len(places)
        for one in self.interviews:
            for contact, place in one.contacts.items():
                places.setdefault(contact, place)
        asked = [] if self.without_nominations else self.interviews
        pairs = [(one.person, contact) for one in asked for contact in one.contacts] + self.between
        number = {person: position for position, person in enumerate(places)}
        ends = np.fromiter(map(number.__getitem__, chain.from_iterable(pairs)), np.int32)
        ties = Ties(self.name, self.layout, list(places), ends[0::2], ends[1::2])
        ties.nominations, ties.columns = True, self.columns
        ties.respondents = np.arange(len(places)) < respondents
        ties.warnings = self.warnings + self.between_warnings
        ties.rows = list(places.values())
        ties.answers = (
            (one.person, *answer) for one in asked for answer in dict.fromkeys(one.answers)
        )
        if self.between:
            ties.mutual = np.arange(len(pairs)) >= len(pairs) - len(self.between)
        return ties


def places(table: Table) -> list[str]:
    return [
        gettext("%(file)s, row %(row)s") % {"file": table.name, "row": number}
        for number in table.row_numbers
    ]


def respondent_column(table: Table) -> int:
    chosen = table.options.columns
    for role in sorted(("id", "source"), key=lambda role: not chosen.get(role)):
        if (column := table.role(role)) is not None:
            return column
    if table.system == REDCAP:
        return record_column(table)
    # Where Qualtrics keeps the id that came with a personal link.
    column = table.find("ExternalReference", "ExternalDataReference")
    if column is None or not any(table.cells(column)):
        column = table.role("name")
    if column is None:
        column = table.known_as("household")
    if column is None:
        choices = [
            Choice(
                gettext("Take “%(column)s”") % {"column": table.header[column]},
                columns={"id": table.pointer(column)},
            )
            for column in [*table.unread()[:30], *table.row_names]
            if all(cells := table.cells(column))
            and not repeated(cells)
            and not is_detail(table.questions[column])
        ]
        raise unclear(table, "id", gettext("the respondent's id"), *choices[:2])
    table.warnings.append(
        gettext("%(file)s: “%(column)s” was taken as the id.")
        % {"file": table.name, "column": table.header[column]}
    )
    return column


def unclear(table: Table, role: str, what: str, *choices: Choice) -> Unclear:
    return Unclear(
        gettext(
            "%(file)s: it is not clear which column holds %(what)s. Its columns are: %(columns)s. "
            "Choose it (--column %(role)s=HEADING)."
        )
        % {"file": table.name, "what": what, "columns": listed(table.header, 30), "role": role}
        + labels_hint(table.system, table.headings),
        *choices,
    )
