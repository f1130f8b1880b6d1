"""A finished analysis as people read it."""

from functools import lru_cache
from typing import Any

import numpy as np

from surveyplan.models import Person
from surveyplan.models.analysis import Analysis
from surveyplan.seeds.budget.summary import METHOD_NAMES
from surveyplan.seeds.columns import may_see, read_columns
from surveyplan.seeds.groups import reach_by_group, unpack_chances
from surveyplan.seeds.people import Seed, Table, named_seeds
from surveyplan.seeds.runs import result_of
from surveyplan.studies.identity.people import current_numbers


def recommended_seeds(analysis: Analysis) -> list[Seed]:
    result = result_of(analysis)
    return named_seeds(analysis.study, result["seeds"]["recommended"], result["stand_ins"])


def seed_table(analysis: Analysis, *, every_method: bool = True) -> Table:
    """A header and rows: the recommended seeds with their stand-ins, then the other methods'."""
    seeds = {"recommended": recommended_seeds(analysis)}
    for method in list(METHOD_NAMES)[1:] if every_method else ():
        seeds[method] = named_seeds(analysis.study, result_of(analysis)["seeds"].get(method, []))
    person = ["id", "name", "site"]
    return ["method", "rank", *person, *(f"stand_in_{cell}" for cell in person)], [
        [method, seed.rank, *_cells(seed.person), *_cells(seed.stand_in)]
        for method in seeds
        for seed in seeds[method]
    ]


def groups_from(
    analysis: Analysis, result: dict[str, Any], columns: dict[str, list[str]] | None = None
) -> list[dict[str, Any]]:
    study, chances = analysis.study, unpack_chances(result["chances"])
    n = len(chances)
    current = current_numbers(study, n) == np.arange(n)
    return reach_by_group(columns or read_columns(study, n), chances, current)


def group_tables(analysis: Analysis, *, afresh: bool = False) -> tuple[list[dict[str, Any]], bool]:
    """The tables that the reader may see, and whether the roster has changed since they were made.

    The job stores them, so that a page need not read the whole roster. Version 0.1 stored none.
    """
    stored, revision = analysis.groups, analysis.study.roster_revision
    stale = stored is None or stored["revision"] != revision
    if stored is None or (stale and afresh):
        tables, stale = _groups_at(analysis, revision), False
    else:
        tables = stored["tables"]
    return [table for table in tables if may_see(analysis.study, table["column"])], stale


@lru_cache(maxsize=16)
def _groups_at(analysis: Analysis, roster_revision: int) -> list[dict[str, Any]]:
    return groups_from(analysis, result_of(analysis))


def fairness_for_reader(analysis: Analysis) -> dict[str, Any] | None:
    """Without the groups' labels, where the reader may not see their column."""
    found = (analysis.job.result or {}).get("fairness")
    if found is None:
        return None
    visible = may_see(analysis.study, analysis.constraints["fair_column"])
    return found | {"met": not found["left_out"], "left_out": found["left_out"] if visible else []}


def _cells(person: Person | None) -> list[str]:
    if person is None or person.withdrawn:
        return ["", "(withdrawn)" if person else "", ""]
    return [person.roster_id, person.name, person.site]
