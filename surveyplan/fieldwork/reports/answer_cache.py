"""The roster and the reports that count, as arrays that can be kept up to date row by row."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from solver import survey
from surveyplan.fieldwork.reports.contacts import Contacts
from surveyplan.models import Outcome
from surveyplan.studies.identity.people import stands_for

NOT_A_SEED = (Outcome.REFUSED, Outcome.MOVED_OR_DIED)


class Row(NamedTuple):
    """A person, and the report that counts for them if there is one."""

    number: int
    roster_id: str
    site: str
    withdrawn: bool
    merged_into: int | None
    report: int | None
    coins_of: str | None
    outcome: str | None
    contacts: Contacts | None


#: The same, as lookups from `Person`.
ROW_FIELDS = (
    "number",
    "roster_id",
    "site",
    "withdrawn",
    "merged_into__number",
    "report",
    "report__roster_id",
    "report__outcome",
    "report__contacts",
)


class AnswerCache:
    """Index i is the person with number i."""

    def __init__(self, seed: int) -> None:
        self.seed = seed
        self.revision = -1
        self.ids: list[str] = []
        self.site_codes: dict[str, int] = {}
        self.sites = np.zeros(0, np.int64)
        self.keys = np.zeros(0, np.uint64)
        self.reports = np.zeros(0, np.int64)
        self.ineligible = np.zeros(0, np.bool_)
        self.answers = survey.Answers(0)
        #: Whom a mention of each person leads to: themselves, their merge's target, or nobody.
        self.leads_to = np.zeros(0, np.int64)
        self._entries: dict[str | None, int] = {None: survey.UNIDENTIFIED, "": survey.NOBODY}
        self._unknown: set[str] = set()

    def can_take(self, rows: Iterable[Row]) -> bool:
        """False if a row changes the meaning of lists that have already been read."""
        return all(
            self.leads_to[row.number] == _leads_to(row)
            if row.number < len(self.ids)
            else row.roster_id not in self._unknown
            for row in rows
        )

    def take(self, rows: list[Row]) -> None:
        """Take in changed people. New ones must carry on from the last number."""
        self._grow(sorted(row for row in rows if row.number >= len(self.ids)))
        numbers = [row.number for row in rows]
        codes = self.site_codes
        self.sites[numbers] = [codes.setdefault(row.site, len(codes)) for row in rows]
        self.keys[numbers] = survey.person_keys(
            self.seed, (r.coins_of or r.roster_id for r in rows)
        )
        self.reports[numbers] = [row.report or 0 for row in rows]
        self.ineligible[numbers] = [
            _leads_to(row) != row.number or row.outcome in NOT_A_SEED for row in rows
        ]
        respondents, lengths, listed = [], [], []
        for row in rows:
            if _leads_to(row) != row.number or (row.report and row.contacts is None):
                self.answers.set_unreachable(row.number)
            elif row.contacts is None:
                self.answers.clear(row.number)
            else:
                respondents.append(row.number)
                lengths.append(len(row.contacts))
                listed += row.contacts
        self._unknown.update(filter(None, set(listed).difference(self._entries)))
        entries = [self._entries.get(entry, survey.NOBODY) for entry in listed]
        self.answers.set_many(respondents, lengths, entries)

    def _grow(self, new: list[Row]) -> None:
        if not new:
            return
        self.ids += [row.roster_id for row in new]
        self.leads_to = np.append(self.leads_to, [_leads_to(row) for row in new])
        self._entries.update((row.roster_id, _leads_to(row)) for row in new)
        self.answers.grow(len(self.ids))
        for name in ("sites", "keys", "reports", "ineligible"):
            setattr(self, name, np.pad(getattr(self, name), (0, len(new))))


def _leads_to(row: Row) -> int:
    number = stands_for(row.number, row.withdrawn, row.merged_into)
    return survey.NOBODY if number is None else number
