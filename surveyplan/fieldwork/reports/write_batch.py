"""Reading ahead and writing behind, so that a batch of reports costs a fixed number of queries."""

import json
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Any
from uuid import UUID

from surveyplan.fieldwork.reports.counted import set_counted_reports
from surveyplan.fieldwork.reports.inserting import insert_reports
from surveyplan.fieldwork.reports.payloads import Sent
from surveyplan.models import Assignment, Person, Plan, Report, Study
from surveyplan.studies.bulk import insert_rows, loaded, select
from surveyplan.studies.life import plan_of
from surveyplan.studies.roster import next_number

_PERSON = (
    *("id", "number", "roster_id", "site", "state"),
    *("report_id", "merged_into_id", "withdrawn", "removed"),
)
_ASSIGNMENT = ("id", "status", "enumerator_id", "former_enumerators", "follow_up", "given")
_RESPONDENTS = f"""
    SELECT person.{", person.".join(_PERSON)}, visit.{", visit.".join(_ASSIGNMENT)}
    FROM surveyplan_person AS person
    LEFT JOIN surveyplan_assignment AS visit ON visit.person_id = person.id
    WHERE person.study_id = %s AND person.roster_id IN ({{}})
"""
_COPIES = "SELECT uuid, digest, erased FROM surveyplan_report WHERE study_id = %s AND uuid IN ({})"
_NAMED = """
    SELECT roster_id, withdrawn AND NOT removed FROM surveyplan_person
    WHERE study_id = %s AND roster_id IN ({})
"""


class WriteBatch:
    """Answers as the database would if each report were written before the next is looked at.

    It needs the study's lock from when it is made until its last `flush`.
    """

    def __init__(self, study: Study, revision: int, batch: Sequence[Sent]) -> None:
        self.study, self.revision = study, revision
        #: The digest of each report stored under a uuid, and whether it has been erased.
        self.copies: defaultdict[UUID, list[tuple[str, bool]]] = defaultdict(list)
        #: Of the ids that the batch names or adds, those on the roster, and those who withdrew.
        self.on_roster: set[str] = set()
        self.erased: set[str] = set()
        #: Whether an interview has taken a place that no share had kept for it.
        self.took_a_place = False
        self._added: list[tuple[Any, ...]] = []
        self._reports: list[Report] = []
        self._counting: list[tuple[Report, Person]] = []

        uuids = [sent.uuid.hex for sent in batch]
        for uuid, digest, erased in select(_COPIES, study.pk.hex, among=uuids):
            self.copies[UUID(str(uuid))].append((digest, bool(erased)))
        self._unread = self._read([sent.person for sent in batch])
        named = {entry for sent in batch for entry in sent.neighbours or () if entry}
        named.update(entry["id"] for sent in batch for entry in sent.added)
        for who, erased in select(_NAMED, study.pk.hex, among=list(named)):
            self.on_roster.add(who)
            if erased:
                self.erased.add(who)

    def _read(self, roster_ids: list[str]) -> dict[str, Person]:
        people = {}
        for row in select(_RESPONDENTS, self.study.pk.hex, among=roster_ids):
            person = loaded(Person, study_id=self.study.pk, **dict(zip(_PERSON, row, strict=False)))
            fields = dict(zip(_ASSIGNMENT, row[len(_PERSON) :], strict=True))
            assignment = None
            if fields["id"]:
                for name in ("former_enumerators", "given"):
                    fields[name] = json.loads(fields[name] or "null")
                assignment = loaded(Assignment, person_id=person.pk, **fields)
                assignment.person = person
            person._state.fields_cache.update(assignment=assignment, study=self.study)
            people[person.roster_id] = person
        return people

    @cached_property
    def plan(self) -> Plan | None:
        return plan_of(self.study)

    def person(self, roster_id: str) -> Person | None:
        """What was read ahead serves once: after that, a report may have changed it."""
        person = self._unread.pop(roster_id, None)
        if person is None:
            self.flush()
            person = self._read([roster_id]).get(roster_id)
        if person and person.merged_into_id:
            # The report will count for someone else, who is read afresh.
            self.flush()
            self._unread.pop(getattr(person.merged_into, "roster_id", ""), None)
        return person

    def strangers(self, ids: set[str]) -> bool:
        """Whether any of these is not on the roster."""
        # A follow-up brings the earlier report's names with it.
        unsure = ids - self.on_roster
        return bool(unsure) and self.study.people.filter(roster_id__in=unsure).count() < len(unsure)

    def add_person(
        self, roster_id: str, name: str, site: str, attributes: dict[str, str], namer: Person | None
    ) -> None:
        if roster_id not in self.on_roster:
            self.on_roster.add(roster_id)
            self._added.append((roster_id, name, site, attributes, namer and namer.pk))

    def store(self, report: Report) -> None:
        self._reports.append(report)
        self.copies[report.uuid].append((report.digest, report.erased))

    def set_counted_report(self, report: Report, person: Person) -> None:
        report.counted_at = self.revision
        self._counting.append((report, person))

    def flush(self) -> None:
        if self._added:
            # Where the roster grows by naming, a newcomer is no surprise that needs review.
            expected = bool(self.plan and self.plan.population)
            like = Person(
                study=self.study, added=True, unconfirmed=not expected, revision=self.revision
            )
            rows = [(n, *row) for n, row in enumerate(self._added, next_number(self.study))]
            insert_rows(
                like, ["number", "roster_id", "name", "site", "attributes", "named_by"], rows
            )
        insert_reports(self._reports)
        set_counted_reports(self._counting, self.revision)
        self._added, self._reports, self._counting = [], [], []
