"""How many ties each person has that no answer revealed.

Within a community, people's numbers of contacts are log-normal and ties fall at random given those
numbers. A community has two unknowns: its mean number of contacts, and its coverage, the share of
its ties' ends that belong to respondents. Being named three times means much where coverage is
low and little where it is high. The likelihood holds for any way of choosing whom to interview
that looks only at earlier answers, so tracing and the extra waves need no correction.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from solver.survey.coins import People
from solver.survey.pooling.reported import CONTACTS_SD, Reported, Values

# Both unknowns lie on logarithmic grids with one step, so that their product does too.
_STEP = 0.15
_MEANS = np.arange(-12, 9)
_LOWEST_COVERAGE = 16  # steps below that of the whole survey
# Standard deviations of logarithms: of influence among people, of the unknowns among communities.
_INFLUENCER_SD, _MEAN_SD, _COVERAGE_SD = 0.9, 0.24, 1.0
# Friends share friends, so their answers are worth less than independent ones.
_EVIDENCE = 0.6


@dataclass(frozen=True, eq=False)
class Degrees:
    """`unseen` is by person. The rest is by community, for its members whom no answer mentions."""

    unseen: Values
    unmentioned: Values
    unmentioned_contacts: Values


def estimate_degrees(reported: Reported, seen: People, community: People) -> Degrees:
    """Posterior means for the people `seen` in the answers, who are in these communities."""
    directed, count = reported.design.directed, int(community.max()) + 1
    spread = _INFLUENCER_SD if directed else CONTACTS_SD
    # A list shows how many ties its owner has, unless it is of influencers or was cut short.
    lists_tell = not directed and not reported.at_limit.any()
    recorded = reported.listed_share * reported.identified_share
    # Those who were named, and so interviewed, have more contacts than most.
    centre = np.log((reported.counted.sum() + 1) / reported.answered.sum() / reported.room_share)
    centre -= 0.3
    log_means = centre + _STEP * _MEANS

    def overall_coverage(log_mean: float) -> float:
        return min(-0.1, np.log((len(reported.contacts) + 1) / recorded / reported.n) - log_mean)

    steps = np.arange(int(overall_coverage(centre) / _STEP) - _LOWEST_COVERAGE, 1)
    log_coverage = _STEP * steps
    named_share = recorded * np.exp(log_coverage)
    # product[mean, coverage] is a place in `log_rates`, the logarithms of mean times named.
    product = np.add.outer(np.arange(len(_MEANS)), np.arange(len(steps)))
    log_rates = log_means[0] + np.log(named_share[0]) + _STEP * np.arange(product.max() + 1)

    by_list = reported.answered[seen] & lists_tell
    namings = _Counts(reported.times_named[seen[~by_list]], community[~by_list], log_rates, spread)
    own, own_share = _own_ties(reported, recorded * np.exp(overall_coverage(centre)))
    lists = _Counts(own[seen[by_list]], community[by_list], log_means + np.log(own_share), spread)

    def total(values: NDArray[Any]) -> NDArray[Any]:
        return np.bincount(community, values[seen], count)[:, None, None]

    listings = np.maximum(total(reported.identified), 1)
    of_respondents = total(reported.times_named * reported.answered)
    found = total((reported.times_named > 0) | lists_tell)
    people = listings / np.exp(log_rates[product])
    missed = namings.chance_of_none[product]
    likelihood = (
        lists.likelihood(count)[:, :, None]
        + namings.likelihood(count)[:, product]
        + found * (np.log(listings) - log_rates[product])
        - people * (1 - missed)
    )
    if lists_tell:
        likelihood += (of_respondents * log_coverage - listings * np.exp(log_coverage)) / 2
    evidence = np.exp(_EVIDENCE * (likelihood - likelihood.max((1, 2), keepdims=True)))

    # The communities' common centre is itself estimated from them. Namings alone cannot place it.
    for _ in range(4 if lists_tell else 1):
        prior = np.outer(
            _bell(log_means - centre, _MEAN_SD),
            _bell(log_coverage - overall_coverage(centre), _COVERAGE_SD),
        )
        posterior = evidence * prior
        posterior /= posterior.sum((1, 2), keepdims=True)
        centre = float(np.average(log_means, weights=(posterior * people).sum((0, 2))))

    # A posterior mean of times named, scaled up to the ties that respondents did not report.
    to_unseen = posterior * (1 / named_share - 1)
    by_rate = to_unseen.reshape(count, -1) @ np.eye(len(log_rates))[product.ravel()]
    unseen = np.zeros(reported.n)
    unseen[seen[~by_list]] = namings.expected(by_rate)
    unlisted = lists.expected(posterior.sum(2)) * (1 / own_share - 1)
    unseen[seen[by_list]] = np.maximum((own - reported.known)[seen[by_list]] + unlisted, 0)
    if not (lists_tell or directed):
        unseen = np.maximum(unseen + reported.times_named - reported.known, 0)
        unseen[reported.answered & ~reported.at_limit] = 0
    unmentioned = (posterior * people * missed).sum((1, 2)) + 1e-9
    return Degrees(unseen, unmentioned, by_rate @ namings.rate_if_none)


def _own_ties(reported: Reported, named_share: float) -> tuple[People, float]:
    """Each respondent's ties, by their count and others' lists, and the share that those show."""
    listed, identified = reported.listed_share, reported.identified_share
    # Someone who named them, and is not identified in their list, may still be in their count.
    uncounted = (1 - listed) / (1 - listed * identified) if listed < 1 else 0.0
    own = reported.counted + uncounted * (reported.known - reported.identified)
    return np.rint(own).astype(np.int64), listed + (1 - listed) * named_share


def _bell(distances: NDArray[Any], sd: float) -> Values:
    return np.exp(-0.5 * (distances / sd) ** 2)


class _Counts:
    """People's counts, each Poisson with a log-normal rate whose mean is one of `log_means`."""

    def __init__(self, counts: People, community: People, log_means: Values, sd: float) -> None:
        values, kinds = np.unique(np.append(counts, 0), return_inverse=True)
        self._kinds, self._community = kinds[:-1], community
        top = max(log_means[-1] + 4 * sd, np.log(values[-1] + 1) + 1)
        log_rates = np.arange(log_means[0] - 4 * sd, top, 0.04)
        rates = np.exp(log_rates)
        poisson = np.exp(np.outer(values, log_rates) - rates - special.gammaln(values + 1)[:, None])
        prior = _bell(log_rates[:, None] - log_means + sd**2 / 2, sd)
        prior /= prior.sum(0)
        self._chances = poisson @ prior + 1e-300
        self._rates = (poisson * rates) @ prior / self._chances
        self.chance_of_none, self.rate_if_none = self._chances[0], self._rates[0]

    def likelihood(self, communities: int) -> Values:
        """The log-likelihood of each community's counts, a row each, under each mean."""
        kinds = len(self._chances)
        tally = np.bincount(self._community * kinds + self._kinds, minlength=communities * kinds)
        return tally.reshape(communities, kinds) @ np.log(self._chances)

    def expected(self, weights: Values) -> Values:
        """Each person's expected rate, given their community's weight for each mean."""
        return (weights @ self._rates.T)[self._community, self._kinds]
