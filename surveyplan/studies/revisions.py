"""Changes to a study's fieldwork happen one at a time, each under its own revision."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction

from surveyplan.models import Study
from surveyplan.studies.bulk import select


@contextmanager
def changing(study: Study, *, roster: bool = False, upload: bool = False) -> Iterator[int]:
    """One transaction that holds the study's lock. Yields the revision for the rows it changes.

    `roster` says that devices will have to fetch the people it changes. An `upload` only adds
    reports, which leaves the sites' shares and teams as they are.
    """
    raised = ["revision", *["roster_revision"] * roster, *["desk_revision"] * (not upload)]
    settings = ", ".join(f"{column} = revision + 1" for column in raised)
    with transaction.atomic():
        yield _update(study, settings, "revision")


@contextmanager
def locked(study: Study) -> Iterator[bool]:
    """The same lock with no new revision, for writing what is derived.

    Yields whether the assignments have caught up with everything done at the desk.
    """
    with transaction.atomic():
        yield bool(_update(study, "revision = revision", "desk_revision <= assigned_revision"))


def _update(study: Study, settings: str, returning: str) -> int:
    # The ORM has no UPDATE that returns a value, and every upload waits on this one.
    sql = f"UPDATE surveyplan_study SET {settings} WHERE id = %s RETURNING {returning}"
    if rows := select(sql, study.pk.hex):
        return int(rows[0][0])
    raise Study.DoesNotExist
