"""The one rule that turns a budget into a plan."""

import math
from dataclasses import dataclass, replace

from solver.checks import whole_number
from solver.errors import InputError
from solver.survey.design import Design, check_seed_count
from solver.survey.waves import ExtraWave

# Only the initial nodes can find a village that nobody has named into, so they get a large share.
_INITIAL_SHARE = 0.35
_TRACED_EACH = 0.4  # interviews by tracing, for each initial node
_UNEVENNESS = 0.75  # tracing costs less when people's numbers of contacts differ
_MOST_ROUNDS, _MOST_COIN_ROUNDS = 5, 200
_IDENTIFIED = 0.6  # the share of contacts to identify in coins mode
_WAVES, _SMALLEST_WAVE = 5, 4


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
    interviews = min(whole_number(interviews, "The number of interviews"), people)
    if not 0 <= mean_contacts < math.inf:
        raise InputError("The mean number of contacts must be a number, 0 or more.")
    design = _design(Design(1, p, None, ties, mode), mean_contacts)
    initial = max(1, round(_INITIAL_SHARE * interviews))
    left = interviews - initial
    if not left:
        return Plan(initial, design, (), interviews)
    each = _UNEVENNESS * design.rounds * _traced_a_round(design, mean_contacts)
    traced = min(left, round(initial * each))
    size = max(math.ceil((left - traced) / _WAVES), min(left, _SMALLEST_WAVE))
    # The limit trims the last wave to whatever tracing and non-response have left of the budget.
    sizes = [*[size] * min(_WAVES - 1, (left - traced) // size), left]
    return Plan(
        initial, design, tuple(ExtraWave("fresh_leads", size) for size in sizes), interviews
    )


def _design(design: Design, mean_contacts: float) -> Design:
    """As many rounds of tracing one step from each initial node as its share of the budget buys."""
    p = design.probe_probability
    one_step = replace(design, cap=2 if design.directed else 3)
    affordable = round(_TRACED_EACH / max(_traced_a_round(one_step, mean_contacts), 1e-9))
    wanted = 1
    if design.mode == "coins" and p < 1:
        # Here the rounds also decide how many contacts are identified.
        wanted = min(math.ceil(math.log1p(-_IDENTIFIED) / math.log1p(-p)), _MOST_COIN_ROUNDS)
    if wanted <= affordable:
        return replace(one_step, rounds=max(wanted, min(affordable, _MOST_ROUNDS)))
    # With a cap one lower, PROBE interviews only the initial nodes, and rounds cost nothing.
    return replace(design, rounds=max(wanted, _MOST_ROUNDS), cap=1 if design.directed else 2)


def _traced_a_round(design: Design, mean_contacts: float) -> float:
    """The interviews that one round adds for each initial node, under the caps of `_design`."""
    up = design.probe_probability * mean_contacts
    if design.directed:
        return up if design.cap == 2 else 0.0
    # Two coins up fill a component of 3, so a contact is interviewed only if just one is.
    return up * math.exp(-up) if design.cap == 3 else 0.0
