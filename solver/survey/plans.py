"""The one rule that turns a budget into a plan."""

import math
from dataclasses import dataclass, replace

from solver.checks import whole_number
from solver.errors import InputError
from solver.survey.design import Design, check_seed_count, lowest_cap
from solver.survey.waves import ExtraWave
from solver.wording import gettext_noop

# Only the initial nodes can find a village that nobody has named into, so they get a large share.
_INITIAL_SHARE = 0.35
_TRACED_EACH = 0.4  # interviews by tracing, for each initial node
_UNEVENNESS = 0.75  # tracing costs less when people's numbers of contacts differ
_MOST_ROUNDS, _MOST_COIN_ROUNDS = 5, 200
_IDENTIFIED = 0.6  # the share of contacts to identify in coins mode
_WAVES, _SMALLEST_WAVE = 5, 4
# A site that is visited twice has one chance to follow leads, so it gathers more names first.
_FIRST_VISIT_SHARE = 0.5

#: Each way of running a plan, as it is stored in plans.
WAYS = {
    "rolling": "each site gets its next leads as its answers arrive",
    "offline": "each phone syncs once, and chooses its own leads",
    "two_visits": "each site gets a random list, then one list of leads",
    "waves": "each wave waits for the whole study",
}
LEADS_AT_ONCE = 3


@dataclass(frozen=True)
class Plan:
    """PROBE from `initial_nodes` people, then further interviews, stopping at `limit`.

    Those are the `waves`, or in any other `way` each site's own leads.
    """

    initial_nodes: int
    design: Design
    waves: tuple[ExtraWave, ...] = ()
    limit: int | None = None
    way: str = "waves"
    leads_at_once: int = LEADS_AT_ONCE

    def __post_init__(self) -> None:
        whole_number(self.leads_at_once, gettext_noop("The number of leads held at once"))
        if self.way not in WAYS:
            raise InputError(f"The way of working is one of {', '.join(WAYS)}, not {self.way!r}.")
        if self.way == "waves":
            return
        if self.limit is None:
            raise InputError(
                gettext_noop("Give the number of interviews, so that each site can have its share.")
            )
        if self.waves:
            raise InputError(
                gettext_noop(
                    "Each site follows its own leads in this plan, so it takes no extra waves. "
                    "For more interviews, raise the limit."
                )
            )
        if self.way != "rolling" and self.design.traces:
            raise InputError(
                gettext_noop(
                    "Tracing from person to person needs a sync between interviews. Choose rolling "
                    "fieldwork, or set the cap to {cap}."
                ).format(cap=lowest_cap(self.design.ties))
            )


def plan_for_budget(
    people: int,
    mean_contacts: float,
    interviews: int,
    k: int,
    p: float,
    *,
    ties: str = "mutual",
    mode: str = "names",
    way: str = "waves",
) -> Plan:
    """The plan that makes most of `interviews`, probing at `p`: give the highest p of interest."""
    check_seed_count(k, people)
    interviews = min(whole_number(interviews, gettext_noop("The number of interviews")), people)
    if not 0 <= mean_contacts < math.inf:
        raise InputError(gettext_noop("The mean number of contacts must be a number, 0 or more."))
    if way != "waves":
        share = _FIRST_VISIT_SHARE if way == "two_visits" else _INITIAL_SHARE
        design = untraced_design(p, ties, mode)
        return Plan(max(1, round(share * interviews)), design, (), interviews, way)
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


def untraced_design(p: float, ties: str, mode: str) -> Design:
    """PROBE interviews only the initial nodes, so that nobody waits and rounds cost nothing."""
    design = Design(1, p, lowest_cap(ties), ties, mode)
    return replace(design, rounds=max(_rounds_wanted(design), _MOST_ROUNDS))


def _design(design: Design, mean_contacts: float) -> Design:
    """As many rounds of tracing one step from each initial node as its share of the budget buys."""
    one_step = replace(design, cap=lowest_cap(design.ties) + 1)
    affordable = round(_TRACED_EACH / max(_traced_a_round(one_step, mean_contacts), 1e-9))
    if (wanted := _rounds_wanted(design)) <= affordable:
        return replace(one_step, rounds=max(wanted, min(affordable, _MOST_ROUNDS)))
    return untraced_design(design.probe_probability, design.ties, design.mode)


def _rounds_wanted(design: Design) -> int:
    """In coins mode, the rounds also decide how many contacts are identified."""
    p = design.probe_probability
    if design.mode != "coins" or p == 1:
        return 1
    return min(math.ceil(math.log1p(-_IDENTIFIED) / math.log1p(-p)), _MOST_COIN_ROUNDS)


def _traced_a_round(design: Design, mean_contacts: float) -> float:
    """The interviews that one round adds for each initial node, under the caps of `_design`."""
    up = design.probe_probability * mean_contacts
    if design.directed:
        return up if design.cap == 2 else 0.0
    # Two coins up fill a component of 3, so a contact is interviewed only if just one is.
    return up * math.exp(-up) if design.cap == 3 else 0.0
