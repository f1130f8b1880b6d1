"""A finished analysis as people read it. Names are looked up now, so that erasure holds."""

from dataclasses import dataclass
from typing import Any

from solver.errors import InputError
from surveyplan.models import Person, Role
from surveyplan.models.analysis import Analysis
from surveyplan.seeds.budget.summary import METHOD_NAMES
from surveyplan.studies.roster import people_by_id


@dataclass(frozen=True)
class Seed:
    rank: int
    person: Person
    stand_in: Person | None


def result_of(analysis: Analysis) -> dict[str, Any]:
    if analysis.job.result is None:
        raise InputError("That analysis has no results: it has not finished.")
    return analysis.job.result


def recommended_seeds(analysis: Analysis) -> list[Seed]:
    """A planner, for whom `analysis.study` was fetched, is not told the stand-ins' names."""
    result = result_of(analysis)
    seeds = result["seeds"]["recommended"]
    stand_ins = result["stand_ins"]
    people = people_by_id(analysis.study, [*seeds, *filter(None, stand_ins)])
    if analysis.study.role == Role.PLANNER:
        for who in filter(None, stand_ins):
            people[who].name = ""
    return [
        Seed(rank, people[who], people.get(other))
        for rank, (who, other) in enumerate(zip(seeds, stand_ins, strict=True), 1)
    ]


def seed_table(
    analysis: Analysis, *, every_method: bool = True
) -> tuple[list[str], list[list[Any]]]:
    """A header and rows: the recommended seeds with their stand-ins, then the other methods'."""
    rows = [
        ["recommended", seed.rank, *_cells(seed.person), *_cells(seed.stand_in)]
        for seed in recommended_seeds(analysis)
    ]
    for method in list(METHOD_NAMES)[1:] if every_method else ():
        seeds = result_of(analysis)["seeds"].get(method, [])
        people = people_by_id(analysis.study, seeds)
        rows += [
            [method, rank, *_cells(people[who]), *_cells(None)] for rank, who in enumerate(seeds, 1)
        ]
    person = ["id", "name", "site"]
    return ["method", "rank", *person, *(f"stand_in_{cell}" for cell in person)], rows


def _cells(person: Person | None) -> list[str]:
    if person is None or person.withdrawn:
        return ["", "(withdrawn)" if person else "", ""]
    return [person.roster_id, person.name, person.site]
