"""A proposal as stored data. The command uses this too, so it has no models."""

from dataclasses import asdict
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext_noop

from surveyplan.seeds.budget.words import words_on

if TYPE_CHECKING:
    from solver.planning.brief import Brief
    from solver.planning.proposal import Proposal
    from surveyplan.seeds.budget.rehearsal_network import RehearsalNetwork

PROPOSAL_VERSION = 1
#: As the papers name them.
METHOD_NAMES = {
    "recommended": gettext_noop("Recommended"),
    "full_information": gettext_noop("Full information (RIS)"),
    "change": gettext_noop("CHANGE's sampler, greedy"),
    "most_named": gettext_noop("Most named in a random sample"),
    "seed": gettext_noop("SEED, as published"),
    "one_hop": gettext_noop("One hop"),
    "random": gettext_noop("Random"),
}


def summarise(
    proposal: "Proposal",
    brief: "Brief",
    tried_on: "RehearsalNetwork",
    *,
    population: int | None = None,
) -> dict[str, Any]:
    """`plan` is in the form that opens fieldwork."""
    plan = proposal.plan
    summary = asdict(proposal) | {
        "version": PROPOSAL_VERSION,
        "people": tried_on.network.n,
        "k": brief.k,
        "at_hand": brief.at_hand,
        "rehearsed_on": {name: getattr(tried_on, name) for name in ("basis", "like", "answers")},
    }
    summary["plan"] = {
        "way": plan.way,
        "initial_nodes": plan.initial_nodes,
        "rounds": plan.design.rounds,
        "probe_probability": plan.design.probe_probability,
        "cap": plan.design.cap,
        "interview_limit": plan.limit,
        "stratify": bool(tried_on.sites),
        "extra_waves": [asdict(wave) for wave in plan.waves],
    } | ({"population": population} if population else {})
    return summary | {"words": words_on(summary)}
