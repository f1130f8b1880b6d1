"""Who is tied to whom, as flat arrays, with the caller's labels on the outside."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from solver.errors import InputError
from solver.wording import gettext_noop

MOST_PEOPLE = 2**31 - 1


class Adjacency(NamedTuple):
    """Person i's row is `people[starts[i]:starts[i + 1]]`, in ascending order."""

    starts: np.ndarray  # int64[n + 1]
    people: np.ndarray  # int32[arcs]
    weights: np.ndarray | None  # float64[arcs]


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """People 0..n-1 and their ties. In a directed tie the source influences the target."""

    labels: Sequence[Any]
    directed: bool
    incoming: Adjacency

    @classmethod
    def from_indices(
        cls,
        labels: Iterable[Hashable],
        sources: ArrayLike,
        targets: ArrayLike,
        *,
        directed: bool = False,
        weights: ArrayLike | None = None,
    ) -> Self:
        """Build a network from ties given as positions in `labels`.

        Self-loops are dropped. A repeated tie counts once and keeps its largest weight.
        """
        names = labels if isinstance(labels, range) else _distinct(labels)
        n = len(names)
        if n > MOST_PEOPLE:
            raise InputError(
                gettext_noop("A network can hold at most {most_people:,} people.").format(
                    most_people=MOST_PEOPLE
                )
            )
        tails, heads = _positions(sources, n), _positions(targets, n)
        if len(tails) != len(heads):
            raise InputError("Every tie needs both a source and a target.")
        values = None if weights is None else _tie_weights(weights, len(tails))
        real = tails != heads
        if not real.all():
            tails, heads = tails[real], heads[real]
            values = None if values is None else values[real]
        if not directed:
            tails, heads = np.concatenate((tails, heads)), np.concatenate((heads, tails))
            values = None if values is None else np.concatenate((values, values))
        return cls(names, bool(directed), _group(n, heads, tails, values))

    @property
    def n(self) -> int:
        return len(self.labels)

    @property
    def tie_count(self) -> int:
        return self.arc_count if self.directed else self.arc_count // 2

    @property
    def arc_count(self) -> int:
        """The papers' m, in which a mutual tie counts once each way."""
        return len(self.incoming.people)

    @cached_property
    def in_degrees(self) -> np.ndarray:
        return np.diff(self.incoming.starts)

    @cached_property
    def out_degrees(self) -> np.ndarray:
        if not self.directed:
            return self.in_degrees
        return np.bincount(self.incoming.people, minlength=self.n)

    @cached_property
    def outgoing(self) -> Adjacency:
        """Each person's row of the people they influence."""
        if not self.directed:
            return self.incoming
        return _group(self.n, self.incoming.people, self._heads(), self.incoming.weights)

    def influencers(self, person: int) -> np.ndarray:
        starts, people, _ = self.incoming
        return people[starts[person] : starts[person + 1]]

    def ties(self) -> tuple[np.ndarray, np.ndarray]:
        """Sources and targets. A mutual tie appears once, with the lower index as its source."""
        listed = self._listed()
        return self.incoming.people[listed], self._heads()[listed]

    def tie_weights(self) -> np.ndarray | None:
        """The weights in the order of `ties()`, if there are any."""
        weights = self.incoming.weights
        return None if weights is None else weights[self._listed()]

    def index_of(self, labels: Iterable[Hashable]) -> np.ndarray:
        if isinstance(labels, str | bytes) or not isinstance(labels, Iterable):
            raise InputError(f"Give a list of people, not {labels!r}.")
        indices = []
        for label in labels:
            if not isinstance(label, Hashable) or label not in self._indices:
                raise InputError(
                    gettext_noop("There is no person {label!r} in the network.").format(label=label)
                )
            indices.append(self._indices[label])
        return np.array(indices, dtype=np.int32)

    def labels_of(self, indices: ArrayLike) -> list[Any]:
        return [self.labels[index] for index in np.asarray(indices).tolist()]

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "mutual"
        return f"<Network of {self.n:,} people and {self.tie_count:,} {kind} ties>"

    @cached_property
    def _indices(self) -> dict[Hashable, int]:
        return {label: index for index, label in enumerate(self.labels)}

    def _heads(self) -> np.ndarray:
        return np.repeat(np.arange(self.n, dtype=np.int32), self.in_degrees)

    def _listed(self) -> np.ndarray | slice:
        return slice(None) if self.directed else self.incoming.people < self._heads()


def _distinct(labels: Iterable[Hashable]) -> list[Any]:
    names = labels.tolist() if isinstance(labels, np.ndarray) else list(labels)
    if len(set(names)) != len(names):
        raise InputError("Two people have the same label.")
    return names


def _positions(values: ArrayLike, n: int) -> np.ndarray:
    array = np.asarray(values)
    if array.size and (
        array.ndim != 1 or array.dtype.kind not in "iu" or array.min() < 0 or array.max() >= n
    ):
        raise InputError(f"The ends of a tie must be whole numbers from 0 to {n - 1}.")
    return array.astype(np.int32, copy=False).ravel()


def _tie_weights(weights: ArrayLike, count: int) -> np.ndarray:
    try:
        values = np.asarray(weights, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError("The weight of a tie must be a number.") from None
    if values.shape != (count,):
        raise InputError(f"There are {count:,} ties but {values.size:,} weights.")
    if not np.isfinite(values).all():
        raise InputError("The weight of a tie is missing or is not a finite number.")
    return values


def _group(n: int, rows: np.ndarray, people: np.ndarray, weights: np.ndarray | None) -> Adjacency:
    keys = rows.astype(np.int64)
    keys <<= 32
    keys |= people
    if weights is None:
        keys.sort()
    else:
        order = np.argsort(keys)
        keys, weights = keys[order], weights[order]
    first = np.ones(len(keys), dtype=bool)
    np.not_equal(keys[1:], keys[:-1], out=first[1:])
    if not first.all():
        keys = keys[first]
        if weights is not None:
            weights = np.maximum.reduceat(weights, np.flatnonzero(first))
    starts = np.searchsorted(keys, np.arange(n + 1, dtype=np.int64) << 32)
    return Adjacency(starts, keys.astype(np.int32), weights)
