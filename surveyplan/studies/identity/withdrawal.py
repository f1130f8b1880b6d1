"""Withdrawal of consent."""

from django.contrib.auth.models import User
from django.db import connection, transaction
from django.db.models import Q

from surveyplan.areas import modules_named
from surveyplan.models import Assignment, BackCheck, Person
from surveyplan.studies.audit import audit
from surveyplan.studies.identity.people import kept_person
from surveyplan.studies.revisions import changing


def withdraw(person: Person, by: User | None) -> None:
    """Erase a person's details and answers for good, under every id that they were known by.

    The bare id and site stay. Phones need them to erase their own copies, a later roster upload
    must not bring the person back, and the lists that name them must keep their positions.
    """
    study = person.study
    with changing(study, roster=True) as revision:
        person.refresh_from_db()
        main = kept_person(person)
        known_as = [main, *main.duplicates.all()]
        ids = [alias.roster_id for alias in known_as]
        for alias in known_as:
            # Each area erases what it holds of a person outside the roster and the reports.
            for area in modules_named("erasure"):
                area.erase_for(alias)
        own = study.reports.filter(Q(person__in=known_as) | Q(roster_id__in=ids))
        BackCheck.objects.filter(report__in=own, result=BackCheck.Result.PENDING).delete()
        for report in own:
            report.empty()
            report.save()
        if any(alias.added for alias in known_as):
            _forget_where_added(main, ids)
        study.people.filter(roster_id__in=ids).update(
            withdrawn=True,
            removed=False,
            named_by=None,
            name="",
            attributes={},
            unconfirmed=False,
            report=None,
            state=Person.State.UNREACHABLE,
            revision=revision,
        )
        study.people.filter(named_by__in=known_as).update(named_by=None)
        study.assignments.filter(person__in=known_as).update(note="", come_back="")
        to_do = study.assignments.filter(person__in=known_as, status=Assignment.Status.OPEN)
        to_do.filter(follow_up=True).update(status=Assignment.Status.DONE, follow_up=False)
        to_do.update(status=Assignment.Status.NO_RESPONSE)
        audit(study, by, "person.erase", person=main.number)
        transaction.on_commit(flush_journal, robust=True)


def _forget_where_added(person: Person, ids: list[str]) -> None:
    for report in person.study.reports.filter(payload__has_key="added"):
        before = report.payload
        for roster_id in ids:
            report.forget(roster_id)
        if report.payload != before:
            report.save(update_fields=["payload"])


def flush_journal() -> None:
    """SQLite's write-ahead log would keep the old rows until it happened to be overwritten."""
    if connection.vendor == "sqlite" and not connection.in_atomic_block:
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
