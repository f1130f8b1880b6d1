"""The model of who names whom, and a Gibbs sampler of it. docs/field-method.md states it in full.

Person i names j on a Poisson number of occasions, in each group that they share:

    one-way    rate of the group * naming(i) * named(j)
    mutual     rate of the group * mutual(i) * mutual(j), and j names i too
    plain      either of those, at another rate and without the traits

Every rate and trait is a product of gamma multipliers. The likelihood is that of the respondents'
lists. It holds for any way of choosing whom to interview that looks only at earlier answers, so
following leads needs no correction.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from solver.survey.coins import People
from solver.survey.pooling import occasions
from solver.survey.pooling.drawing import draw_names
from solver.survey.pooling.groups import Groups
from solver.survey.pooling.multipliers import Multipliers
from solver.survey.pooling.occasions import (
    LISTED,
    MUTUAL,
    NAMED,
    NAMING,
    SUMS,
    UNLISTED,
    with_others,
)
from solver.survey.pooling.prior import PRIOR
from solver.survey.pooling.reported import Reported, Values

# Jeffreys' shape, for rates about which the answers alone should speak.
_VAGUE = 0.5
# The shares of their occasions at which someone may have reached the limit on names.
_STOPS = (np.arange(32) + 0.5) / 32


@dataclass(frozen=True, eq=False)
class Observed:
    """The answers, the roster's `layers` of groups and `kinds` of people, and the factor by which
    the questions that each person was named under revise their prestige."""

    reported: Reported
    layers: list[People]
    kinds: list[People]
    by_question: Values
    #: The respondents who were drawn at random, where that is known.
    sample: People


def _cautious(shape: float, labels: People | None = None) -> Multipliers:
    return Multipliers(PRIOR.caution * shape, PRIOR.doubt, labels)


class Chain:
    """`doubt` is how far the shape of prestige may move from the usual, in logarithms."""

    def __init__(self, observed: Observed, seed: int, doubt: float) -> None:
        self._observed, self._reported = observed, observed.reported
        self.random, reported = np.random.default_rng(seed), observed.reported
        self.groups = groups = Groups(reported, observed.layers, self.random)
        self._traits = np.ones((3, reported.n))
        # The share of their occasions that each person's list got through.
        self._through = reported.answered.astype(np.float64)
        self._silent = 0.0
        self._rates = self._starting_rates()

        kind, layer = np.tile(np.arange(4), len(groups.layer)), np.repeat(groups.layer, 4)
        self.place = _cautious(PRIOR.place, np.repeat(groups.place, 4))
        self.returning = _cautious(PRIOR.returning, 4 * layer + kind)
        self._of_rates = [
            Multipliers(_VAGUE, 0, 2 * layer + kind // 2),
            Multipliers(_VAGUE, 0, kind % 2),
            self.returning,
            self.place,
        ]
        self.group = [_cautious(PRIOR.group) for _ in groups.starts[1:]]
        self.sociability = Multipliers(PRIOR.sociability, PRIOR.doubt)
        self.prestige = Multipliers(PRIOR.prestige, doubt)
        self.talkativeness = Multipliers(PRIOR.talkativeness, PRIOR.doubt)
        self.closeness = _cautious(PRIOR.closeness)
        self.column = [
            [_cautious(PRIOR.column, kinds) for kinds in observed.kinds] for _ in (NAMING, NAMED)
        ]

    def _starting_rates(self) -> Values:
        reported, layer = self._reported, self.groups.layer
        mutual = 1.0 if reported.complete else min(0.95, reported.returned_share)
        rates = np.tile([1 - mutual, mutual], (len(layer), 2))
        return rates * reported.counted.sum() / reported.answered.sum() / (2 * layer[-1] + 2)

    @property
    def _heard(self) -> Values:
        return self._through * self._reported.identified_share

    @property
    def _weights(self) -> Values:
        """A group's rate is for each member, so it is shared among the others."""
        return self._rates / self.groups.others[:, None]

    def sweep(self) -> None:
        """Draw every unknown once, given the rest."""
        groups, reported, count = self.groups, self._reported, len(self._rates)
        circles = groups.circle, groups.above, groups.around, groups.offers(self.random)
        state, sums = (groups.of, self._weights, self._traits, self._heard), np.zeros((count, SUMS))
        occasions.move_people(
            (*circles, groups.chances), reported.neighbours, state, self._key(), sums
        )
        self.by_person, self.by_group = np.zeros((5, reported.n)), np.zeros((count, 4))
        occasions.count_occasions(reported.pairs, state, self._key(), self.by_person, self.by_group)
        self._redraw_rates()
        self._redraw_traits()

    def draw(self, level: float = 1.0) -> tuple[People, People]:
        """The names that are not on record, as namers and named, given the present unknowns
        and with all rates times `level`."""
        reported, n = self._reported, self._reported.n
        limit = reported.counted.max() if reported.at_limit.any() else n
        # A mutual occasion on a respondent's list has its place on the other person's too.
        room = limit * (self.random.random(n) >= self._silent) - self.by_person[UNLISTED]
        room = np.where(reported.answered, n * (reported.unidentified > 0), room).astype(np.int64)
        unheard = np.where(
            reported.unidentified > 0, reported.unidentified / self._lengths, 1 - self._through
        )
        traits = self._traits.copy()
        traits[NAMED] *= self._observed.by_question
        return draw_names(self.groups.of, level * self._weights, traits, unheard, room, self.random)

    def _key(self) -> np.uint64:
        return np.uint64(self.random.integers(2**63))

    def _redraw_rates(self) -> None:
        groups, expected = self.groups, np.zeros(self._rates.shape)
        sums = np.zeros((len(expected), SUMS))
        occasions.group_exposures(groups.of, self._traits, self._heard, sums, expected)
        expected = np.maximum(expected, 0) * self._weights
        for multipliers in self._of_rates:
            change = multipliers.redraw(self.by_group.ravel(), expected.ravel(), self.random)
            expected *= change.reshape(-1, 4)
            self._rates *= change.reshape(-1, 4)
        counts, totals = self.by_group @ np.ones(4), expected @ np.ones(4)
        for multipliers, start, end in zip(
            self.group, groups.starts, groups.starts[1:], strict=False
        ):
            change = multipliers.redraw(counts[start:end], totals[start:end], self.random)
            self._rates[start:end] *= change[:, None]

    def _redraw_traits(self) -> None:
        """Everyone's at once. For the two multipliers of `mutual` that is not quite exact, since
        each person's draw then takes the others' old values."""
        reported, counts, of, random = self._reported, self.by_person, self.groups.of, self.random
        one_way, both_ways, plain_one_way, plain_both_ways = self._weights.T.copy()
        (naming, named, mutual), heard, everyone = self._traits, self._heard, np.ones(reported.n)

        def redraw(trait: Values, factors: list, tally: Values, expected: Values) -> None:
            for multipliers in factors:
                change = multipliers.redraw(tally, expected, random)
                trait *= change
                expected *= change

        def mutual_on_record() -> Values:
            unheard = (1 - heard) * with_others(of, both_ways, (1 - heard) * mutual)
            return mutual * np.maximum(with_others(of, both_ways, mutual) - unheard, 0)

        redraw(mutual, [self.closeness], counts[MUTUAL], mutual_on_record())
        expected, lengths = mutual_on_record(), mutual * with_others(of, both_ways, mutual)
        if not reported.complete:
            given = naming * heard * with_others(of, one_way, named)
            redraw(naming, [*self.column[NAMING], self.talkativeness], counts[NAMING], given)
            received = named * with_others(of, one_way, heard * naming)
            redraw(named, [*self.column[NAMED], self.prestige], counts[NAMED], received)
            given = naming * with_others(of, one_way, named)
            expected, lengths = expected + received + heard * given, lengths + given
        plain = with_others(of, plain_one_way + plain_both_ways, everyone) + 1e-9
        # A name that was counted but not identified tells only of the respondent's sociability.
        tally = counts[NAMING] + counts[NAMED] + counts[MUTUAL]
        if reported.identified_share < 1:
            tally += random.binomial(reported.unidentified, lengths / (lengths + plain))
            expected += (self._through - heard) * lengths
        change = self.sociability.redraw(tally, expected, random)
        self._traits *= change
        self._lengths = lengths * change + plain
        if not reported.complete:
            on_other_lists = mutual * with_others(of, both_ways, heard * mutual)
            on_other_lists += with_others(of, plain_both_ways, heard)
            self._redraw_stops(np.maximum(self._lengths - on_other_lists, 0))

    def _redraw_stops(self, rates: Values) -> None:
        """A full list stopped part of the way through its occasions, and an empty one may be of
        someone who would name nobody. `rates` are of the occasions that only a list can show."""
        reported, random = self._reported, self.random
        if len(full := np.flatnonzero(reported.at_limit)):
            listed = self.by_person[LISTED, full] + reported.unidentified[full]
            logs = (
                np.outer(listed - 1, np.log(_STOPS))
                + np.outer(
                    self.by_person[UNLISTED, full], np.log1p(-reported.identified_share * _STOPS)
                )
                - np.outer(rates[full], _STOPS)
            )
            chances = np.exp(logs - logs.max(1, keepdims=True)).cumsum(1)
            lots = random.random((len(full), 1)) * chances[:, -1:]
            self._through[full] = _STOPS[(chances < lots).sum(1)]
        empty = np.flatnonzero(reported.answered & (reported.counted == 0))
        chance = expit(np.log(self._silent + 1e-3) - np.log1p(-self._silent) + rates[empty])
        silent = (random.random(len(empty)) < chance) | (self.by_person[UNLISTED, empty] > 0)
        self._through[empty], count = ~silent, silent.sum()
        self._silent = random.beta(count, reported.answered.sum() + 1 - count) if count else 0.0
