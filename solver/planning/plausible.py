"""Whole networks that could have given the answers, as varied as the answers leave room for.

The fitted network ranks people well, but its overall level can be a tenth out, which moves reach
by a third. So the people drawn at random set the level and the variety of everyone's contacts.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from solver.network import Network
from solver.planning.evidence import Evidence
from solver.planning.wiring import join
from solver.survey.coins import People

Values = NDArray[np.float64]

# How far the fitted network's level, and its contrast between people, may be out (in logarithms).
_LEVEL_SD, _CONTRAST_SD = 0.2, 0.2
_CANDIDATES, _PEOPLE_TRIED, _RESPONDENTS_TRIED = 200, 1500, 1000
# Someone never named has a number of contacts as uncertain as a gamma variable of this shape.
_SHAPE = 3.0


class PlausibleNetworks:
    def __init__(self, evidence: Evidence) -> None:
        self._evidence, answers = evidence, evidence.answers
        respondents, contacts = answers.named()
        self._times_named = np.bincount(contacts, minlength=evidence.n)
        self._namers = respondents[np.argsort(contacts, kind="stable")]
        self._first_namer = np.cumsum(self._times_named) - self._times_named
        self._known = np.diff(evidence.reported.outgoing.starts)
        self._unseen = np.maximum(evidence.fitted.contacts - self._known, 0)
        self._nearby = _nearby(evidence, self._times_named)
        # Without sites, guessed ties would join villages that have nothing to do with each other.
        self._places = evidence.sites if np.ptp(evidence.sites) else evidence.fitted.communities
        across = self._places[respondents] != self._places[contacts]
        self._across = across.sum() / max(1, len(across))

    def draw(self, seed: int) -> Network:
        """The reported ties, and one guess at the rest. Its labels are the indices."""
        evidence, random = self._evidence, np.random.default_rng(seed)
        shapes = _SHAPE + self._times_named
        unseen = self._unseen * random.gamma(shapes) / shapes
        if evidence.reported.directed:
            lists = self._unseen_lists(random)
            counts = [random.poisson(unseen * lists.sum() / max(unseen.sum(), 1e-9)), lists]
        else:
            counts = [random.poisson(np.minimum(self._anchored(unseen, random), evidence.n))]

        def a_namer(people: People) -> People:
            return self._namers[
                self._first_namer[people] + random.integers(self._times_named[people])
            ]

        def own_place(people: People) -> People:
            return (1 + self._places[people]) * (random.random(len(people)) >= self._across)

        guessed = join(counts, self._nearby, a_namer, own_place, random)
        ties = np.hstack([evidence.reported.ties(), guessed])
        return Network.from_indices(range(evidence.n), *ties, directed=evidence.reported.directed)

    def _anchored(self, unseen: Values, random: np.random.Generator) -> Values:
        """Stretch `unseen` until the mean and mean square of contacts could give the sample's.

        The stretch is drawn from its posterior, so a small sample gives widely varied networks.
        """
        evidence = self._evidence
        guessed = ~evidence.answers.answered & (unseen > 0)
        if not guessed.any():
            return unseen
        logs = np.log(unseen, out=np.zeros(evidence.n), where=guessed)
        logs = guessed * (logs - np.average(logs, weights=unseen * guessed))
        levels = random.normal(0, _LEVEL_SD, (_CANDIDATES, 1))
        contrasts = random.normal(0, _CONTRAST_SD, (_CANDIDATES, 1))
        some = random.permutation(evidence.n)[:_PEOPLE_TRIED]
        tried = unseen[some] * np.exp(levels * guessed[some] + contrasts * logs[some])
        everyone = _moments(self._known, unseen)
        candidates = _moments(self._known[some], tried).mean(-1)
        candidates *= (everyone.mean(1) / everyone[:, some].mean(1))[:, None]
        sample = _moments(self._known[evidence.sample], self._unseen[evidence.sample])
        # A small sample tends to miss the best connected, and so to look surer than it is.
        scatter = sum(np.cov(part / part.mean(1, keepdims=True)) for part in (sample, everyone)) / 2
        error = scatter / len(evidence.sample) + 0.02**2 * np.eye(2)
        misses = np.log(candidates / sample.mean(1, keepdims=True))
        misfit = (misses * np.linalg.solve(error, misses)).sum(0) / 2
        best = np.argmin(misfit - random.gumbel(size=_CANDIDATES))
        return unseen * np.exp(levels[best] * guessed + contrasts[best] * logs)

    def _unseen_lists(self, random: np.random.Generator) -> People:
        """With influencer ties: a list not taken is as long as that of someone as often named."""
        answers = self._evidence.answers
        counted, respondents = answers.counted(), np.flatnonzero(answers.answered)
        donors = random.choice(respondents, len(respondents))
        fame = self._times_named + random.random(answers.n)
        donors = donors[np.argsort(fame[donors])]
        places = np.searchsorted(fame[donors], fame) + random.integers(-3, 3, answers.n)
        lengths = counted[donors[np.clip(places, 0, len(donors) - 1)]]
        return np.where(answers.answered, counted - self._evidence.reported.in_degrees, lengths)


def _moments(known: People, unseen: Values) -> Values:
    """The expected contacts and their expected square, where the unseen ones are Poisson."""
    return np.stack([known + unseen, (known + unseen) ** 2 + unseen]) + 1e-3


def _nearby(evidence: Evidence, times_named: People) -> Values:
    """The share of each person's unseen ties that lead to contacts of those who named them.

    Respondents show how that share grows with the number of namers.
    """
    answers, n = evidence.answers, evidence.n
    respondents, contacts = answers.named()
    lists = sparse.csr_array((np.ones(len(contacts)), (respondents, contacts)), shape=(n, n))
    shown = np.flatnonzero(answers.answered & (times_named > 0))
    shown = shown[:: 1 + len(shown) // _RESPONDENTS_TRIED]
    outward = lists[shown] @ sparse.diags_array(1.0 * ~answers.answered)
    shared = ((lists.T.tocsr()[shown] @ lists).multiply(outward) > 0).sum(1)
    totals = outward.sum(1)
    if not totals.any():
        return np.zeros(n)
    fame = np.log(np.maximum(times_named, 1))
    offsets = fame - np.average(fame[shown], weights=totals)
    weights = totals / totals.mean()
    slope = offsets[shown] @ shared / totals.mean() / (weights @ offsets[shown] ** 2 + 3)
    shares = shared.sum() / totals.sum() + max(slope, 0) * offsets
    return np.clip(shares, 0, 0.95) * (times_named > 0)
