"""Reading ahead and writing behind, so that a batch of reports costs a fixed number of queries."""

from collections import defaultdict
from collections.abc import Sequence
from uuid import UUID

from surveyplan.fieldwork.reports.counted import set_counted_reports
from surveyplan.fieldwork.reports.payloads import Sent
from surveyplan.models import Person, Report, Study
from surveyplan.studies.bulk import slices


class WriteBatch:
    """Answers as the database would if each report were written before the next is looked at.

    It needs the study's lock from when it is made until its last `flush`.
    """

    def __init__(self, study: Study, revision: int, batch: Sequence[Sent]) -> None:
        self.study, self.revision = study, revision
        #: The digest of each report stored under a uuid, and whether it has been erased.
        self.copies: defaultdict[UUID, list[tuple[str, bool]]] = defaultdict(list)
        #: Of the ids that the batch names, those that are on the roster.
        self.on_roster: set[str] = set()
        self._people = study.people.select_related("assignment")
        self._unread: dict[str, Person] = {}
        self._reports: list[Report] = []
        self._counting: list[tuple[Report, Person]] = []

        for part in slices(batch):
            stored = study.reports.filter(uuid__in=[sent.uuid for sent in part])
            for uuid, digest, erased in stored.values_list("uuid", "digest", "erased"):
                self.copies[uuid].append((digest, erased))
            people = self._people.filter(roster_id__in=[sent.person for sent in part])
            self._unread.update((person.roster_id, person) for person in people)
        named = {entry for sent in batch for entry in sent.neighbours or () if entry}
        for ids in slices(list(named)):
            known = study.people.filter(roster_id__in=ids)
            self.on_roster.update(known.values_list("roster_id", flat=True))

    def person(self, roster_id: str) -> Person | None:
        """What was read ahead serves once: after that, a report may have changed it."""
        person = self._unread.pop(roster_id, None)
        if person is None:
            self.flush()
            person = self._people.filter(roster_id=roster_id).first()
        if person and person.merged_into_id:
            # The report will count for someone else, who is read afresh.
            self.flush()
            self._unread.pop(getattr(person.merged_into, "roster_id", ""), None)
        return person

    def strangers(self, ids: set[str]) -> bool:
        """Whether any of these is not on the roster."""
        # A follow-up brings the earlier report's names with it, and a report can add people.
        unsure = ids - self.on_roster
        return bool(unsure) and self.study.people.filter(roster_id__in=unsure).count() < len(unsure)

    def store(self, report: Report) -> None:
        self._reports.append(report)
        self.copies[report.uuid].append((report.digest, report.erased))

    def set_counted_report(self, report: Report, person: Person) -> None:
        self._counting.append((report, person))

    def flush(self) -> None:
        Report.objects.bulk_create(self._reports, batch_size=500)
        set_counted_reports(self._counting, self.revision)
        self._reports, self._counting = [], []
