"""The roster's columns as the lead rule sees them: each person's groups within their site."""

import json
from functools import lru_cache
from uuid import UUID

from django.db import connection

from solver.survey.coins import People
from solver.survey.site_groups import SAMPLED, SiteGroups
from surveyplan.models import Study
from surveyplan.studies.bulk import select
from surveyplan.studies.roster import shown_in_the_field

_CELLS = "SELECT number, attributes FROM surveyplan_person WHERE study_id = %s AND number IN ({})"


def groups_in(study: Study, order: People, *, for_phones: bool = False) -> SiteGroups:
    """Of the share that was drawn in this `order`. Even the number of a group would give a column
    away, so those `for_phones` are of the columns that phones get anyway."""
    # What is read inside a transaction may yet be rolled back, so it is not kept.
    read = _groups_at.__wrapped__ if connection.in_atomic_block else _groups_at
    shown = tuple(study.phone_columns) if for_phones else None
    return read(study.pk, study.roster_revision, tuple(order[:SAMPLED].tolist()), shown)


@lru_cache(maxsize=256)
def _groups_at(
    study_id: UUID, revision: int, sample: tuple[int, ...], shown: tuple[str, ...] | None
) -> SiteGroups:
    def cells(people: list[int]) -> list[dict[str, str]]:
        stored = dict(select(_CELLS, study_id.hex, among=people))
        rows = [json.loads(stored.get(number, "{}")) for number in people]
        return rows if shown is None else [shown_in_the_field(row, shown) for row in rows]

    return SiteGroups(cells, list(sample))
