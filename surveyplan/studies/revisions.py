"""Changes to a study's fieldwork happen one at a time, each under its own revision."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import F

from surveyplan.models import Study


@contextmanager
def changing(study: Study, *, roster: bool = False) -> Iterator[int]:
    """One transaction that holds the study's lock. Yields the revision for the rows it changes.

    `roster` says that devices will have to fetch the people it changes.
    """
    row = Study.objects.filter(pk=study.pk)
    with transaction.atomic():
        following = F("revision") + 1
        row.update(revision=following, **({"roster_revision": following} if roster else {}))
        yield row.values_list("revision", flat=True).get()
