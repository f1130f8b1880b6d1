"""Which network a plan is rehearsed on, and what its people answer."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from django.utils.translation import gettext_noop

from solver.errors import InputError
from solver.inputs import as_network
from solver.network import Network
from solver.planning.synthetic import network_from_contacts, network_like
from solver.survey import typical_names
from surveyplan.files import NetworkFile
from surveyplan.seeds.budget.options import COMPLETE, GIVEN, TYPICAL

#: A network with ties for this share of the roster is taken to be the roster's own.
_COVERED = 0.8
#: One within this much of the roster's size is rehearsed on as it is, if there are no sites.
_SAME_SIZE = 0.1
MOST_PEOPLE = 1_000_000


class RehearsalNetwork(NamedTuple):
    network: Network
    sites: list[str] | None
    #: "own", "known", "similar", "synthetic" (from a number of contacts) or "synthetic like".
    basis: str
    #: Each person's own list, as their influencers. None where they give every contact.
    names: Network | None = None
    answers: str = COMPLETE
    #: The size of the network that stood as an example, or the number of contacts.
    like: float = 0


def rehearsal_network_for(
    ids: Sequence[Hashable] | None,
    sites: list[str],
    *,
    example: Network | None,
    contacts: float | None,
    directed: bool,
    seed: int,
    answers: str = COMPLETE,
) -> RehearsalNetwork:
    """`example` is the roster's own network, a pilot of part of it, or a similar community's.

    With no `ids` there is no roster. With the answers "given", `example` is from `names_in`.
    """
    known = sites if len(set(sites)) > 1 else None
    if example is None:
        if contacts is None or ids is None:
            raise InputError(
                gettext_noop("Give a similar or pilot network, or a rough number of contacts.")
            )
        made = network_from_contacts(sites, contacts, directed=directed, seed=seed)
        found = RehearsalNetwork(replace(made, labels=ids), known, "synthetic", like=contacts)
    elif ids is None:
        found = RehearsalNetwork(example, None, "known", like=example.n)
    elif (own := over_roster(example, ids)) is not None:
        found = RehearsalNetwork(own, known, "own")
    else:
        example = _without_loners(example)
        found = RehearsalNetwork(example, None, "similar", like=example.n)
        if known or abs(example.n - len(ids)) > _SAME_SIZE * len(ids):
            if answers == GIVEN:
                # Made-up people have no answers of their own.
                example, answers = as_network(example, directed=directed), TYPICAL
            made = replace(network_like(example, sites, seed=seed), labels=ids)
            found = RehearsalNetwork(made, known, "synthetic like", like=example.n)
    if answers == GIVEN:
        ties = as_network(found.network, directed=directed)
        return found._replace(network=ties, names=found.network, answers=answers)
    if answers == TYPICAL and not found.network.directed:
        return found._replace(names=typical_names(found.network, seed), answers=answers)
    return found


def names_in(file: NetworkFile) -> Network:
    """Who named whom, in a file read with `questions`. A tie runs from the person named."""
    network, nominations = file.network, file.nominations or []
    respondents, named = (network.index_of(each[end] for each in nominations) for end in (0, 1))
    return Network.from_indices(network.labels, named, respondents, directed=True)


def questions_in(file: NetworkFile, labels: Sequence[Hashable]) -> dict[str, Any] | None:
    """By question, the places in `labels` of the respondents and of those they named."""
    place = {label: index for index, label in enumerate(labels)}
    ties: dict[str, Any] = defaultdict(lambda: ([], []))
    for respondent, named, question in file.nominations or ():
        if respondent != named:
            ties[question][0].append(place[respondent])
            ties[question][1].append(place[named])
    return dict(ties) if len(ties) > 1 else None


def over_roster(example: Network, ids: Sequence[Hashable]) -> Network | None:
    """The same ties among all of `ids`, if it is their own network."""
    example = _without_loners(example)
    place = {who: index for index, who in enumerate(ids)}
    places = np.array([place.get(who, -1) for who in example.labels], np.int64)
    if (places < 0).any() or example.n < _COVERED * len(ids):
        return None
    ends = (places[end] for end in example.ties())
    return Network.from_indices(
        ids, *ends, directed=example.directed, weights=example.tie_weights()
    )


def with_unlisted(ids: list[Any], sites: list[str], population: int) -> tuple[list[Any], list[str]]:
    """The people at hand, then made-up others who live in the same sites."""
    if not len(ids) <= population <= MOST_PEOPLE:
        raise InputError(
            gettext_noop(
                "The rough size must be from the {known:,} at hand to {most_people:,}."
            ).format(known=len(ids), most_people=MOST_PEOPLE)
        )
    others = (f"(unlisted {number})" for number in range(population - len(ids)))
    return [*ids, *others], np.resize(sites, population).tolist()


def _without_loners(network: Network) -> Network:
    tied, ends = np.unique(network.ties(), return_inverse=True)
    return Network.from_indices(
        network.labels_of(tied),
        *ends.reshape(2, -1),
        directed=network.directed,
        weights=network.tie_weights(),
    )
