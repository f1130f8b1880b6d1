"""A report and its corrections come to the same, in whatever order they arrive."""

from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise
from uuid import UUID

from solver.errors import InputError
from surveyplan.fieldwork.reports.contacts import corrected
from surveyplan.fieldwork.reports.counted import HARMLESS_FLAGS, set_counted_report
from surveyplan.fieldwork.reports.payloads import Sent, read_payload
from surveyplan.models import Flag, Person, Report, Study


def relink(
    report: Report, subject: Person, revision: int, finds_place: Callable[[Report, Person], bool]
) -> None:
    """Put a stored `report` in its place, if a correction of it came first. Hold the lock."""
    chain = _chain(report, subject)
    if all(link.supersedes_id == earlier.pk for (earlier, _), (link, _) in pairwise(chain)):
        return
    for (earlier, _), (link, sent) in pairwise(chain):
        link.supersedes, link.roster_id = earlier, earlier.roster_id
        if (named := sent.neighbours) is not None:
            if report.study.mode == Study.Mode.NAMES:
                named = [entry or "" for entry in named]
            link.contacts = corrected(earlier.contacts or [], named)
    counting = Person.objects.values_list("report", flat=True).get(pk=subject.pk)
    counts, newest = counting in [link.pk for link, _ in chain], chain[-1][0]
    for link, _ in chain:
        # Where something else counts, only the newest of the chain is a rival to it.
        if counts or link != newest:
            link.flags = [f for f in link.flags if f not in (Flag.SECOND_REPORT, Flag.OVER_LIMIT)]
            link.needs_review &= bool(link.flags)
        link.save(update_fields=["flags", "needs_review", "supersedes", "roster_id", "contacts"])
    if not (counts and HARMLESS_FLAGS.issuperset(newest.flags)):
        return
    if finds_place(newest, subject):
        set_counted_report(newest, subject, revision)
    else:
        newest.flags, newest.needs_review = [*newest.flags, Flag.OVER_LIMIT], True
        newest.save(update_fields=["flags", "needs_review"])


def _chain(report: Report, subject: Person) -> list[tuple[Report, Sent]]:
    """Its sender's reports that lead to it and from it by `supersedes`, the original first."""
    own = Report.objects.filter(
        person__in=[subject.pk, report.person_id], enumerator=report.enumerator_id, variant=False
    )
    links: dict[UUID | None, tuple[Report, Sent]] = {}
    corrections: dict[UUID | None, UUID] = {}
    for stored in own.exclude(source=Report.Source.DESK).order_by("pk"):
        with suppress(InputError):
            sent = read_payload(stored.payload)
            links[sent.uuid] = report if stored == report else stored, sent
            corrections.setdefault(sent.supersedes, sent.uuid)
    if report.uuid not in links:
        return []
    chain = [links.pop(report.uuid)]
    while (earlier := chain[0][1].supersedes) in links and corrections[earlier] == chain[0][1].uuid:
        chain.insert(0, links.pop(earlier))
    while (later := corrections.get(chain[-1][1].uuid)) in links:
        chain.append(links.pop(later))
    return chain
