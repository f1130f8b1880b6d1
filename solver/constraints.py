"""Who may be a seed, and who counts as reached."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.checks import whole_number
from solver.errors import InputError
from solver.network import Network
from solver.wording import gettext_noop

#: A value for each person: by label, or in the order of the network's labels.
PerPerson = Mapping[Any, Any] | Sequence[Any] | np.ndarray


@dataclass(frozen=True, kw_only=True)
class Constraints:
    """Limits on a choice of seeds, in the caller's labels.

    excluded: people who may not be seeds. They still pass influence on, and count as reached.
    already_seeded: people who have the intervention. k more are chosen, to add the most.
    sites: each person's site. Someone left out, or with None, is under no quota.
    quotas: the most new seeds in a site: one number for all, or by site.
    weights: how much reaching each person counts; 0 for not at all.
    """

    excluded: Iterable[Hashable] = ()
    already_seeded: Iterable[Hashable] = ()
    sites: PerPerson | None = None
    quotas: Mapping[Any, int] | int | None = None
    weights: PerPerson | None = None


@dataclass(frozen=True)
class Rules:
    """`Constraints`, checked and turned into arrays over people 0..n-1."""

    eligible: np.ndarray  # bool[n]
    already_seeded: np.ndarray  # int32, distinct
    sites: np.ndarray | None = None  # int32[n], positions in `quotas`
    quotas: np.ndarray | None = None  # int64[sites]
    weights: np.ndarray | None = None  # float64[n]

    @property
    def most_seeds(self) -> int:
        if self.sites is None or self.quotas is None:
            return int(np.count_nonzero(self.eligible))
        people = np.bincount(self.sites[self.eligible], minlength=len(self.quotas))
        return int(np.minimum(people, self.quotas).sum())

    @property
    def total(self) -> float:
        """What reaching everyone is worth: n, unless people have weights."""
        return float(len(self.eligible) if self.weights is None else self.weights.sum())


def rules_for(network: Network, constraints: Constraints | None) -> Rules:
    eligible = np.ones(network.n, dtype=bool)
    if constraints is None:
        return Rules(eligible, np.empty(0, dtype=np.int32))
    if not isinstance(constraints, Constraints):
        raise InputError("Give constraints as solver.Constraints(...).")
    already_seeded = np.unique(network.index_of(constraints.already_seeded))
    eligible[network.index_of(constraints.excluded)] = False
    eligible[already_seeded] = False
    sites, quotas = _quotas(network, constraints.sites, constraints.quotas)
    weights = person_weights(network, constraints.weights)
    return Rules(eligible, already_seeded, sites, quotas, weights)


def person_weights(network: Network, weights: PerPerson | None) -> np.ndarray | None:
    if weights is None:
        return None
    listed = _in_order(network, weights, "weights")
    if isinstance(listed, list) and None in listed:
        label = network.labels[listed.index(None)]
        raise InputError(
            gettext_noop(
                "Person {label!r} has no weight. Give 0 to those who do not count."
            ).format(label=label)
        )
    try:
        values = np.array(listed, dtype=np.float64).reshape(network.n)
    except (TypeError, ValueError):
        raise InputError("A person's weight must be a number.") from None
    if not np.isfinite(values.sum()) or (values < 0).any():
        raise InputError(gettext_noop("A person's weight must be a finite number, 0 or more."))
    if not values.any():
        raise InputError(gettext_noop("Every person has weight 0, so there is nobody to reach."))
    return values


def _in_order(network: Network, values: PerPerson, name: str) -> Any:
    if isinstance(values, Mapping):
        network.index_of(values)
        return [values.get(label) for label in network.labels]
    if not isinstance(values, Sequence | np.ndarray) or len(values) != network.n:
        raise InputError(f"Give {name} by person, or as a list with one for each of {network.n:,}.")
    return values


def _quotas(
    network: Network, sites: PerPerson | None, quotas: Mapping[Any, int] | int | None
) -> tuple[np.ndarray | None, np.ndarray | None]:
    if quotas is None:
        return None, None
    if sites is None:
        raise InputError(gettext_noop("A quota for each site needs each person's site."))
    codes: dict[Any, int] = {None: 0}
    coded = [codes.setdefault(site, len(codes)) for site in _in_order(network, sites, "sites")]
    if not isinstance(quotas, Mapping):
        quotas = dict.fromkeys(list(codes)[1:], whole_number(quotas, gettext_noop("A quota"), 0))
    limits = np.full(len(codes), network.n, dtype=np.int64)
    for site, quota in quotas.items():
        if site not in codes:
            raise InputError(
                gettext_noop(
                    "There is a quota for site {site!r}, but nobody is in that site."
                ).format(site=site)
            )
        limits[codes[site]] = min(
            network.n,
            whole_number(quota, gettext_noop("The quota for {site!r}").format(site=site), 0),
        )
    return np.array(coded, dtype=np.int32), limits
