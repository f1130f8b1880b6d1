"""A finished analysis as people read it. Names are looked up now, so that erasure holds."""

from typing import Any

from surveyplan.models import Person
from surveyplan.models.analysis import Analysis
from surveyplan.seeds.budget.summary import METHOD_NAMES
from surveyplan.seeds.runs import Seed, named_seeds, result_of


def recommended_seeds(analysis: Analysis) -> list[Seed]:
    result = result_of(analysis)
    return named_seeds(analysis.study, result["seeds"]["recommended"], result["stand_ins"])


def seed_table(
    analysis: Analysis, *, every_method: bool = True
) -> tuple[list[str], list[list[Any]]]:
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


def _cells(person: Person | None) -> list[str]:
    if person is None or person.withdrawn:
        return ["", "(withdrawn)" if person else "", ""]
    return [person.roster_id, person.name, person.site]
