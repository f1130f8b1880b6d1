"""A proposal as stored data and in plain words. The command uses this too, so it has no models."""

from dataclasses import asdict
from itertools import groupby
from typing import Any

from solver.planning.proposal import Proposal
from solver.survey import WAVE_KINDS

PROPOSAL_VERSION = 1
METHOD_NAMES = {
    "recommended": "Recommended",
    "full_information": "Full information (RIS)",
    "seed": "SEED, as published",
    "one_hop": "One hop",
    "random": "Random",
}


def summarise(
    proposal: Proposal, *, people: int, k: int, basis: str, sites: bool
) -> dict[str, Any]:
    """`plan` is in the form that opens fieldwork. `basis` says what stood in for the network."""
    plan = proposal.plan
    summary = asdict(proposal) | {"version": PROPOSAL_VERSION, "people": people, "k": k}
    summary["plan"] = {
        "initial_nodes": plan.initial_nodes,
        "rounds": plan.design.rounds,
        "probe_probability": plan.design.probe_probability,
        "cap": plan.design.cap,
        "interview_limit": plan.limit,
        "stratify": sites,
        "extra_waves": [asdict(wave) for wave in plan.waves],
    }
    summary["words"] = {
        "basis": basis,
        "waves": _waves(proposal),
        "reach": _reach(proposal, k),
        "theorem": _theorem(proposal, people),
        "value": _value(proposal),
    }
    return summary


def option_name(method: str, interviews: int) -> str:
    return {"random": "No survey", "one_hop": "One hop"}.get(method, f"{interviews:,} interviews")


def span(figures: dict[str, float]) -> str:
    """Such as “290 to 300”, or one number where every rehearsal agreed."""
    low, high = f"{figures['low']:,.0f}", f"{figures['high']:,.0f}"
    return low if low == high else f"{low} to {high}"


def _seeds(count: int, kind: str = "") -> str:
    return f"{count:,} {kind}seed{'s' * (count != 1)}"


def _waves(proposal: Proposal) -> str:
    """The last wave's size is only a ceiling: it takes what the limit has left."""
    parts = []
    for kind, same in groupby(proposal.plan.waves, lambda wave: wave.kind):
        sizes = [wave.size for wave in same]
        waves = f"up to {len(sizes)} waves of about {sizes[0]:,}" if len(sizes) > 1 else "one wave"
        parts.append(f"{waves}, to {WAVE_KINDS[kind]}")
    return "; then ".join(parts) or "no extra waves"


def _reach(proposal: Proposal, k: int) -> str:
    reach, match = proposal.reach, proposal.random_seeds_to_match
    words = (
        f"With this survey, expect {_seeds(k)} to reach about {reach['recommended'].mean:,.0f} "
        f"people, against {reach['random'].mean:,.0f} for random seeds and "
        f"{reach['one_hop'].mean:,.0f} for one-hop seeds. "
    )
    if match <= k:
        return words + "Random seeds do as well, so the survey adds nothing."
    more = "at least " if match >= 100 * k else ""
    return words + f"With no survey, reaching as many would take {more}{_seeds(match, 'random ')}."


def _theorem(proposal: Proposal, people: int) -> str:
    theorem = proposal.theorem
    needs, price = theorem.needs, f", at a cost of {theorem.cost:,.0f}" if theorem.cost else ""
    if theorem.met:
        return "This plan meets the conditions of the theorem of Eckles et al."
    words = (
        "This plan does not meet the conditions of the theorem of Eckles et al., so its figures "
        f"rest on rehearsal and not on proof. Even to allow a loss of {theorem.loss:.0%} of "
        f"everyone, the theorem asks for {needs.initial_nodes:,} initial people and "
        f"{needs.rounds:,} rounds. "
    )
    if not needs.feasible:
        return words + (
            f"No survey of {people:,} people can meet it. The nearest is to interview "
            f"{theorem.interviews:,} of them, which would take {theorem.days:,} days{price}."
        )
    return words + (
        f"That is at least {theorem.interviews:,} interviews and {theorem.days:,} days{price}."
    )


def _value(proposal: Proposal) -> str:
    if proposal.value is None:
        return ""
    best, asked, options = proposal.value.best, proposal.value.asked, proposal.value.options
    if best.net <= 0:
        return "At these costs nothing pays: every choice costs more than its reach is worth."
    choice = {
        "random": f"no survey, and {_seeds(best.k, 'random ')}",
        "one_hop": f"no survey, and {_seeds(best.k, 'one-hop ')}",
        "survey": f"a survey of {best.interviews:,} interviews, and {_seeds(best.k)}",
    }[best.method]
    words = f"The best choice is {choice}: a net benefit of {best.net:,.0f}"
    words += "." if best == asked else f", against {asked.net:,.0f} for the plan you asked about."
    if best.k == len(options[0].reach):
        words += " No more seeds than that were weighed, and more may pay."
    if best.interviews == options[-1].interviews > asked.interviews:
        words += " No larger survey was weighed."
    return words
