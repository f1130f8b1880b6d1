"""What the answers say, with people numbered in the order of their keys.

Everything fitted from here on is therefore the same whichever index a person has.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse, special

from solver.survey.answers import Answers
from solver.survey.coins import People, Sites, site_numbers
from solver.survey.design import Design

Values = NDArray[np.float64]

#: The standard deviation of the logarithm of people's numbers of contacts, within a community.
CONTACTS_SD = 0.6
# Until the answers show otherwise, ties are taken to be returned, as firmly as this many would.
_PRIOR_LISTINGS = 4
_FULL_SHARE, _RETURNED_ENOUGH = 0.25, 0.85
_MOST_CLOSURE = 0.6
_CLOSURE_PAIRS = 500


@dataclass(frozen=True, eq=False)
class Reported:
    """`respondents[i]` listed `contacts[i]`. `counted` includes contacts left unidentified."""

    design: Design
    answered: NDArray[np.bool_]
    counted: People
    respondents: People
    contacts: People
    sites: People | None

    @classmethod
    def of(cls, design: Design, answers: Answers, sites: Sites | None, order: People) -> "Reported":
        """Person i here is person `order[i]` of the `answers`."""
        place = np.argsort(order)
        respondents, contacts = answers.named()
        listings = np.sort(place[respondents] * answers.n + place[contacts])
        _, first, site = np.unique(
            site_numbers(sites, answers.n)[order], return_index=True, return_inverse=True
        )
        return cls(
            design,
            answers.answered[order],
            answers.counted()[order],
            *np.divmod(listings, max(answers.n, 1)),
            np.argsort(np.argsort(first))[site] if len(first) > 1 else None,
        )

    @property
    def n(self) -> int:
        return len(self.answered)

    @cached_property
    def identified(self) -> People:
        return np.bincount(self.respondents, minlength=self.n)

    @cached_property
    def times_named(self) -> People:
        return np.bincount(self.contacts, minlength=self.n)

    @cached_property
    def identified_share(self) -> float:
        """Measured rather than taken from the design, which a top-up may have changed since."""
        return (len(self.contacts) + 1) / (int(self.counted.sum()) + 1)

    @cached_property
    def returned(self) -> NDArray[np.bool_]:
        """For each listing, whether the contact listed the respondent too."""
        listings = self.respondents * self.n + self.contacts
        reverse = self.contacts * self.n + self.respondents
        return (
            listings[np.minimum(np.searchsorted(listings, reverse), len(listings) - 1)] == reverse
        )

    @cached_property
    def ties(self) -> tuple[People, People]:
        """Sources and targets, each tie once. The person named influences the respondent."""
        once = self.design.directed | ~self.returned | (self.respondents < self.contacts)
        return self.contacts[once], self.respondents[once]

    @cached_property
    def known(self) -> People:
        """How many people each person is known to influence."""
        if self.design.directed:
            return self.times_named
        return np.bincount(np.concatenate(self.ties), minlength=self.n)

    @cached_property
    def reciprocity(self) -> float:
        """How often a respondent lists one who listed them. Influencers are not expected to."""
        if self.design.directed:
            return 1.0
        expected = self.answered[self.contacts].sum() * self.identified_share
        return float((self.returned.sum() + _PRIOR_LISTINGS) / (expected + _PRIOR_LISTINGS))

    @cached_property
    def at_limit(self) -> NDArray[np.bool_]:
        """Who was stopped by a limit on names: many lists are longest, and ties go unreturned."""
        if self.reciprocity > _RETURNED_ENOUGH:
            return np.zeros(self.n, np.bool_)
        longest = self.counted.max()
        full = self.counted == longest
        just_short = np.count_nonzero(self.answered & (self.counted == longest - 1))
        return full & (full.sum() > max(_FULL_SHARE * self.answered.sum(), 2 * just_short, 5))

    @cached_property
    def room_share(self) -> float:
        """The share of ties that a limit on names has room for, from how many lists it filled."""
        if not self.at_limit.any():
            return 1.0
        filled = min(self.at_limit.sum() / self.answered.sum(), 0.98)
        # A log-normal number of contacts, in units of the limit, that fills so many lists. A
        # number a little under the limit rounds up to it.
        quantiles = special.ndtri(np.linspace(0.005, 0.995, 100))
        contacts = np.exp(CONTACTS_SD * (quantiles + special.ndtri(filled))) * 0.9
        return float(np.minimum(contacts, 1).sum() / contacts.sum())

    @cached_property
    def listed_share(self) -> float:
        """The share of their ties that respondents list, if one end of each tie would list it."""
        return self.room_share / (2 - min(1.0, self.reciprocity / self.room_share))

    @cached_property
    def closure(self) -> float:
        """The share of a person's ties that lead to other contacts of someone who named them."""
        between = np.flatnonzero(self.answered[self.contacts])[:_CLOSURE_PAIRS]
        namers, named = self.respondents[between], self.contacts[between]
        lists = sparse.csr_array(
            (np.ones(len(self.contacts)), (self.respondents, self.contacts)), shape=(self.n, self.n)
        )
        shared = lists[namers].multiply(lists[named]).sum() / self.identified_share
        return min(_MOST_CLOSURE, float(shared / (self.identified[named].sum() + 1)))
