"""Many draws of everyone's threshold, in which a change of seeds is cheap to try.

A world is one bit, and 64 share a word and a network. Only the people whom a change touches are
worked out again.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from solver.compiling import inner, kernel
from solver.constraints import Rules
from solver.diffusion.catalogue import Thresholds
from solver.diffusion.walks import chances_of_enough
from solver.network import Adjacency, Network
from solver.threads import in_threads, split

NOBODY = -1
_PATTERNS = 4096
_FEWEST_WORDS, _MOST_WORDS, _WORDS_OF_PEOPLE = 2, 64, 1_000_000
# Fewer trials than this are done before a second thread has woken.
_THREAD_TRIALS = 200
_u64 = np.uint64


class Worlds:
    """Word w lives on `networks[w % len(networks)]`. Those already seeded are seeds from the start.

    Reach is by `groups`, which numbers each person's group from 0; there is one by default.
    """

    def __init__(
        self,
        networks: Sequence[Network],
        thresholds: Thresholds,
        rules: Rules,
        words: int,
        key: int,
        threads: int,
        groups: np.ndarray | None = None,
    ) -> None:
        n, generator = networks[0].n, np.random.default_rng(key)
        self.words, self._threads = words, threads
        incoming = outgoing = _stacked([network.incoming for network in networks])
        if networks[0].directed:
            outgoing = _stacked([network.outgoing for network in networks])
        self._ties = (*incoming, *outgoing)
        picks = generator.integers(_PATTERNS, size=(words, n), dtype=np.uint16)
        self._state = (
            _patterns(thresholds, generator),
            picks,
            np.zeros((words, thresholds.steps + 1, n), np.uint64),
        )
        groups = np.zeros(n, np.int32) if groups is None else groups.astype(np.int32)
        self._worth = (np.ones(n) if rules.weights is None else rules.weights, groups)
        self.reached = np.zeros(groups.max() + 1)
        #: Ties looked at for each move and word, in the last call.
        self.work = 0.0
        self.switch(rules.already_seeded)

    def changes(self, moves: ArrayLike, words: range | None = None) -> np.ndarray:
        """By move and group, the change in reach if that move's people became seeds, or ceased to.

        A move is one person, or a row of people that may be padded with NOBODY.
        """
        return self._try(np.asarray(moves), words or range(self.words), keep=False)

    def switch(self, people: ArrayLike) -> None:
        """Make these people seeds, or no longer."""
        self.reached += self._try(np.reshape(people, (1, -1)), range(self.words), keep=True)[0]

    def touched(self) -> np.ndarray:
        """For each person, a number that changes when their outcome does in the first worlds."""
        return self._state[2][:4, -1].sum(0)

    def _try(self, moves: np.ndarray, words: range, *, keep: bool) -> np.ndarray:
        moves = np.ascontiguousarray(moves[:, None] if moves.ndim == 1 else moves, np.int64)

        def run(part: tuple[int, int]) -> tuple[np.ndarray, int]:
            changes = np.zeros((len(moves), len(self.reached)))
            _, depth, n = self._state[2].shape
            scratch = (
                np.empty(depth * n, np.int64),
                np.empty(depth * n, _u64),
                np.zeros(n, np.int64),
            )
            work = _try(self._ties, self._state, self._worth, scratch, moves, *part, keep, changes)
            return changes, work

        threads = self._threads if len(moves) * len(words) > _THREAD_TRIALS else 1
        parts = in_threads(run, split(words.start, words.stop, threads), threads)
        self.work = sum(work for _, work in parts) / max(1, len(moves) * len(words))
        # Rounded, so that the order in which threads add weights cannot break a tie.
        return np.round(sum(changes for changes, _ in parts) / (64 * len(words)), 9)


def words_for(people: int, networks: int) -> int:
    return max(networks, int(np.clip(_WORDS_OF_PEOPLE // people, _FEWEST_WORDS, _MOST_WORDS)))


def mean_ties(networks: Sequence[Network]) -> sparse.csr_array:
    """[i, j] is the share of the networks in which i influences j."""
    total = sum(map(_ties, networks[1:]), _ties(networks[0]))
    return total / len(networks)


def _ties(network: Network) -> sparse.csr_array:
    starts, people, _ = network.outgoing
    return sparse.csr_array((np.ones(len(people), np.float32), people, starts), (network.n,) * 2)


def _stacked(rows: list[Adjacency]) -> tuple[np.ndarray, np.ndarray]:
    """Starts by network and person, into one array of people."""
    offsets = np.cumsum([0, *(len(each.people) for each in rows[:-1])])
    starts = np.array([each.starts for each in rows]) + offsets[:, None]
    return starts, np.concatenate([each.people for each in rows])


def _patterns(thresholds: Thresholds, generator: np.random.Generator) -> np.ndarray:
    """Rows of three words: the bits of one less than a threshold, in 64 worlds. Above 8 is 8."""
    evenly = (np.arange(64) + generator.random((_PATTERNS, 64))) / 64
    below = chances_of_enough(thresholds)[1:8].searchsorted(generator.permuted(evenly, axis=1))
    bits = (below[:, None, :] >> np.arange(3)[:, None]) & 1
    return np.packbits(bits.astype(bool), axis=2).view("<u8")[..., 0].astype(np.uint64)


@inner
def _ones(word: np.uint64) -> np.int64:
    word = word - ((word >> _u64(1)) & _u64(0x5555555555555555))
    word = (word & _u64(0x3333333333333333)) + ((word >> _u64(2)) & _u64(0x3333333333333333))
    word = (word + (word >> _u64(4))) & _u64(0x0F0F0F0F0F0F0F0F)
    return np.int64((word * _u64(0x0101010101010101)) >> _u64(56))


@inner
def _persuaded(
    adopted: np.ndarray, people: np.ndarray, first: int, end: int, pattern: np.ndarray
) -> np.uint64:
    """The worlds in which more of `people[first:end]` have adopted than `pattern` says."""
    ones = twos = fours = many = _u64(0)
    for tie in range(first, end):
        word = adopted[_u64(people[_u64(tie)])]
        carry = ones & word
        ones ^= word
        further = twos & carry
        twos ^= carry
        many |= fours & further
        fours ^= further
    more = ones & ~pattern[0]
    more = (twos & ~pattern[1]) | (~(twos ^ pattern[1]) & more)
    return many | (fours & ~pattern[2]) | (~(fours ^ pattern[2]) & more)


@kernel
def _try(
    ties: tuple,
    state: tuple,
    worth: tuple,
    scratch: tuple,
    moves: np.ndarray,
    first: int,
    end: int,
    keep: bool,
    changes: np.ndarray,
) -> int:
    """Make each move in place, with a log of the words it overwrote. Returns the ties looked at."""
    in_starts, in_people, out_starts, out_people = ties
    patterns, picks, adopted = state
    weights, groups = worth
    places, before, seen = scratch
    depth, n = adopted.shape[1], adopted.shape[2]
    stamp = work = 0
    for word in range(first, end):
        ins, outs = in_starts[word % len(in_starts)], out_starts[word % len(in_starts)]
        for move in range(len(moves)):
            head = tail = 0
            for person in moves[move]:
                if person >= 0:
                    places[tail], before[tail] = person, adopted[word, 0, person]
                    adopted[word, 0, person] = ~before[tail]
                    tail += 1
            for step in range(1, depth):
                last, now, logged = adopted[word, step - 1], adopted[word, step], tail
                stamp += 1
                for at in range(head, logged):
                    changed = places[at] - (step - 1) * n
                    # The place before their first tie stands for the person themselves.
                    for tie in range(outs[changed] - 1, outs[changed + 1]):
                        other = changed if tie < outs[changed] else np.int64(out_people[tie])
                        if seen[other] == stamp:
                            continue
                        seen[other], new = stamp, last[other]
                        if ~new:
                            pattern = patterns[picks[word, other]]
                            new |= _persuaded(last, in_people, ins[other], ins[other + 1], pattern)
                            work += ins[other + 1] - ins[other]
                        if new != now[other]:
                            places[tail], before[tail] = step * n + other, now[other]
                            now[other] = new
                            tail += 1
                head = logged
            for at in range(head, tail):
                person = places[at] - (depth - 1) * n
                gained = _ones(adopted[word, depth - 1, person]) - _ones(before[at])
                changes[move, groups[person]] += gained * weights[person]
            for at in range(0 if keep else tail):
                adopted[word, places[at] // n, places[at] % n] = before[at]
    return work
