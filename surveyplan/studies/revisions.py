"""Changes to a study's fieldwork happen one at a time, each under its own revision."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction

from surveyplan.models import Study


@contextmanager
def changing(study: Study, *, roster: bool = False, upload: bool = False) -> Iterator[int]:
    """One transaction that holds the study's lock. Yields the revision for the rows it changes.

    `roster` says that devices will have to fetch the people it changes. An `upload` only adds
    reports, which leaves the sites' shares and teams as they are.
    """
    raised = ["revision", *["roster_revision"] * roster, *["desk_revision"] * (not upload)]
    settings = ", ".join(f"{column} = revision + 1" for column in raised)
    with transaction.atomic(), connection.cursor() as cursor:
        # The ORM has no UPDATE that returns a value, and every upload waits on this one.
        cursor.execute(
            f"UPDATE surveyplan_study SET {settings} WHERE id = %s RETURNING revision",
            [study.pk.hex],
        )
        if (row := cursor.fetchone()) is None:
            raise Study.DoesNotExist
        yield row[0]


@contextmanager
def locked(study: Study) -> Iterator[bool]:
    """The same lock with no new revision, for writing what is derived.

    Yields whether the assignments have caught up with everything done at the desk.
    """
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.execute(
            "UPDATE surveyplan_study SET revision = revision WHERE id = %s"
            " RETURNING desk_revision <= assigned_revision",
            [study.pk.hex],
        )
        if (row := cursor.fetchone()) is None:
            raise Study.DoesNotExist
        yield bool(row[0])
