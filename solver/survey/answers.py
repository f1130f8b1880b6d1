"""Whom each respondent listed, in their own order: the paper's adjacency lists."""

import copy

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.compiling import kernel
from solver.errors import InputError
from solver.survey.coins import Keys, People

#: A contact who was counted but not identified, in `coins` mode.
UNIDENTIFIED = -1
#: A place that is kept in the list, so that later coins stay put, but leads nowhere.
NOBODY = -2

NO_ANSWER, ANSWERED, UNREACHABLE = 0, 1, 2


class Answers:
    """The answers so far of people 0 to n − 1.

    Person i's list is `flat[starts[i] : starts[i] + lengths[i]]`. A list that is replaced leaves
    a gap, which is closed when the buffer next fills, so an update costs its own length.
    """

    def __init__(self, n: int) -> None:
        self.states = np.zeros(n, np.int8)
        self.starts = np.zeros(n, np.int64)
        self.lengths = np.zeros(n, np.int64)
        self.flat = np.empty(1024, np.int32)
        self._end = 0

    @property
    def n(self) -> int:
        return len(self.states)

    @property
    def answered(self) -> NDArray[np.bool_]:
        return self.states == ANSWERED

    @property
    def unreachable(self) -> NDArray[np.bool_]:
        return self.states == UNREACHABLE

    def grow(self, n: int) -> None:
        """Make room for people added to the roster, up to `n` in all."""
        if n > self.n:
            added = (0, n - self.n)
            self.states = np.pad(self.states, added)
            self.starts = np.pad(self.starts, added)
            self.lengths = np.pad(self.lengths, added)

    def set(self, person: int, contacts: ArrayLike) -> None:
        """Record a list. Naming oneself, or someone a second time, is recorded as `NOBODY`."""
        listed = np.asarray(contacts, np.int64)
        self.set_many([person], [len(listed)], listed)

    def set_many(self, people: ArrayLike, lengths: ArrayLike, contacts: ArrayLike) -> None:
        """Record several lists, given end to end in `contacts`."""
        who, sizes, listed = (np.asarray(part, np.int64) for part in (people, lengths, contacts))
        if ((who < 0) | (who >= self.n)).any() or ((listed < NOBODY) | (listed >= self.n)).any():
            raise InputError("An answer names someone who is not on the roster.")
        unfit = (sizes < 0) | (sizes > len(listed))
        if len(sizes) != len(who) or unfit.any() or sizes.sum() != len(listed):
            raise InputError("The lengths of the lists do not match the contacts given.")
        if self._end + len(listed) > len(self.flat):
            self._make_room(len(listed))
        _store(who, sizes, listed, self.states, self.starts, self.lengths, self.flat, self._end)
        self._end += len(listed)

    def set_unreachable(self, person: int) -> None:
        """Record that this person will give no list. Others can still name them."""
        self.states[person], self.lengths[person] = UNREACHABLE, 0

    def clear(self, person: int) -> None:
        self.states[person], self.lengths[person] = NO_ANSWER, 0

    def contacts(self, person: int) -> People:
        """This person's list; empty if they gave none."""
        start = self.starts[person]
        return self.flat[start : start + self.lengths[person]].astype(np.int64)

    def named(self) -> tuple[People, People]:
        """Every identified contact, as (respondents, contacts)."""
        respondents = np.repeat(np.arange(self.n), self.lengths)
        contacts = self.flat[spans(self.starts, self.lengths)].astype(np.int64)
        return respondents[contacts >= 0], contacts[contacts >= 0]

    def counted(self) -> People:
        """How many contacts each person counted, identified or not."""
        respondents = np.repeat(np.arange(self.n), self.lengths)
        real = self.flat[spans(self.starts, self.lengths)] != NOBODY
        return np.bincount(respondents[real], minlength=self.n)

    def copy(self) -> "Answers":
        return copy.deepcopy(self)

    def check_keys(self, keys: Keys) -> Keys:
        """`keys` as the kernels take them, once it is sure that everyone has one."""
        if len(keys) != self.n:
            raise InputError(f"There are {self.n:,} people but {len(keys):,} keys.")
        return np.ascontiguousarray(keys, np.uint64)

    def _make_room(self, extra: int) -> None:
        kept = self.flat[spans(self.starts, self.lengths)]
        # Closing the gaps reads all n people, so leave room to pay for that.
        self.flat = np.empty(2 * (len(kept) + extra) + self.n, np.int32)
        self.flat[: len(kept)] = kept
        self.starts = np.cumsum(self.lengths) - self.lengths
        self._end = len(kept)


def spans(starts: People, lengths: People) -> People:
    """The ranges from each start, of each length, end to end."""
    return np.repeat(starts - np.cumsum(lengths) + lengths, lengths) + np.arange(lengths.sum())


@kernel
def _store(
    people: People,
    sizes: People,
    listed: People,
    states: NDArray[np.int8],
    starts: People,
    lengths: People,
    flat: NDArray[np.int32],
    end: int,
) -> None:
    at = 0
    for i, person in enumerate(people):
        states[person], starts[person], lengths[person] = ANSWERED, end + at, sizes[i]
        seen = {person}
        for contact in listed[at : at + sizes[i]]:
            flat[end + at] = NOBODY if contact >= 0 and contact in seen else contact
            seen.add(contact)
            at += 1
