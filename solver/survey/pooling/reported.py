"""What the answers say, with people numbered in the order of their keys.

Everything fitted from here on is therefore the same whichever index a person has.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.survey.answers import Answers
from solver.survey.coins import People
from solver.survey.pooling.prior import PRIOR

Values = NDArray[np.float64]
Flags = NDArray[np.bool_]

# So many names, all returned, would hardly ever come from one-sided lists.
_PROOF_OF_COMPLETE = 8
# Some list is always the longest. It takes this many, and this share, to show a limit.
_FEWEST_FULL, _LEAST_FULL_SHARE = 3, 0.02


def numbered(*labels: People) -> People:
    """A number from 0 for each combination of the labels, in order of first appearance."""
    codes = np.zeros(len(labels[0]), np.int64)
    for label in labels:
        combined = codes * (int(label.max(initial=0)) + 1) + label
        _, first, codes = np.unique(combined, return_index=True, return_inverse=True)
    return np.argsort(np.argsort(first))[codes]


@dataclass(frozen=True, eq=False)
class Reported:
    """`respondents[i]` listed `contacts[i]`. `counted` includes contacts left unidentified."""

    answered: Flags
    counted: People
    respondents: People
    contacts: People
    sites: People

    @classmethod
    def of(cls, answers: Answers, sites: People, order: People) -> "Reported":
        """Person i here is person `order[i]` of `sites`, who may go beyond those of `answers`."""
        n, place, unlisted = len(order), np.argsort(order), (0, len(order) - answers.n)
        respondents, contacts = answers.named()
        return cls(
            np.pad(answers.answered, unlisted)[order],
            np.pad(answers.counted(), unlisted)[order],
            *np.divmod(np.sort(place[respondents] * n + place[contacts]), max(n, 1)),
            numbered(sites[order]),
        )

    @property
    def n(self) -> int:
        return len(self.answered)

    @cached_property
    def names(self) -> People:
        """Each name as respondent * n + contact, in rising order."""
        return self.respondents * self.n + self.contacts

    @cached_property
    def unidentified(self) -> People:
        return self.counted - np.bincount(self.respondents, minlength=self.n)

    @cached_property
    def identified_share(self) -> float:
        """Measured rather than taken from the design, which a top-up may have changed since."""
        return len(self.contacts) / max(1, int(self.counted.sum()))

    @cached_property
    def returned(self) -> Flags:
        """For each name, whether the contact named the respondent too."""
        return np.isin(self.contacts * self.n + self.respondents, self.names)

    @cached_property
    def pairs(self) -> tuple[People, People, Flags]:
        """Each reported pair once: a namer, the person named, and whether they named back."""
        once = ~self.returned | (self.respondents < self.contacts)
        return self.respondents[once], self.contacts[once], self.returned[once]

    @cached_property
    def neighbours(self) -> tuple[People, People, People]:
        """The `pairs` by person: where each one's start, the other person, and who did the naming
        (1 for this person, -1 for the other, 0 for both)."""
        namers, named, returned = self.pairs
        owners, one_way = np.concatenate([namers, named]), 1 - returned.astype(np.int64)
        order, sizes = np.argsort(owners, kind="stable"), np.bincount(owners, minlength=self.n)
        others, ways = np.concatenate([named, namers]), np.concatenate([one_way, -one_way])
        return np.append(0, np.cumsum(sizes)), others[order], ways[order]

    @cached_property
    def returned_share(self) -> float:
        """Of the names that could have been returned, with two more at the usual share."""
        checked = self.answered[self.contacts].sum() * self.identified_share
        return float((self.returned.sum() + 2 * PRIOR.returned) / (checked + 2))

    @cached_property
    def complete(self) -> bool:
        """Whether respondents list everyone who would list them."""
        checked = self.returned[(self.answered & (self.unidentified == 0))[self.contacts]]
        return len(checked) >= _PROOF_OF_COMPLETE and bool(checked.all())

    @cached_property
    def at_limit(self) -> Flags:
        """Who was stopped by a limit on names."""
        full = self.answered & (self.counted == self.counted.max())
        enough = full.sum() >= max(_FEWEST_FULL, _LEAST_FULL_SHARE * self.answered.sum())
        return full & (enough and not self.complete)

    @property
    def leaves_unseen(self) -> bool:
        """Whether there are names to learn from, and lists still to guess at."""
        return len(self.contacts) > 0 and (not self.answered.all() or self.identified_share < 1)
