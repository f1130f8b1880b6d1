"""The one rule that turns a budget into a plan."""

import math
from dataclasses import dataclass

from solver.errors import InputError
from solver.survey.design import Design, check_seed_count
from solver.survey.waves import ExtraWave


@dataclass(frozen=True)
class Plan:
    """PROBE from `initial_nodes` people, then each of `waves`, stopping at `limit` interviews."""

    initial_nodes: int
    design: Design
    waves: tuple[ExtraWave, ...] = ()
    limit: int | None = None


def plan_for_budget(
    people: int,
    mean_contacts: float,
    interviews: int,
    k: int,
    p: float,
    *,
    ties: str = "mutual",
    mode: str = "names",
) -> Plan:
    """The plan that makes most of `interviews`, probing at `p`: give the highest p of interest."""
    check_seed_count(k, people)
    if interviews < 1:
        raise InputError("The budget must allow at least one interview.")
    interviews = min(interviews, people)
    initial = max(1, round(interviews * 0.15))
    waves = (ExtraWave("most_named", math.ceil(interviews / 6)),) * 6
    return Plan(initial, Design(3, p, 3, ties, mode), waves, interviews)
