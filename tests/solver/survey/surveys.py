"""Small networks and finished surveys of them."""

import numpy as np

from solver import Network
from solver.survey import Answers, person_keys, probe


def keys_for(n, seed=0):
    return person_keys(seed, [f"p{i}" for i in range(n)])


def answers_of(n, lists):
    answers = Answers(n)
    for person, contacts in lists.items():
        answers.set(person, contacts)
    return answers


def lists_of(n, ties, *, directed=False):
    """Each person lists their influencers. In a directed tie the first influences the second."""
    arcs = list(ties) if directed else [*ties, *[(b, a) for a, b in ties]]
    return {person: [a for a, b in arcs if b == person] for person in range(n)}


def sketch_of(design, n, lists, initial, seed=0):
    return probe(design, keys_for(n, seed), initial, answers_of(n, lists))


def ties_of(sketch):
    return list(zip(*(part.tolist() for part in sketch.ties()), strict=True))


def villages(count=8, size=120, contacts=9, *, seed=0, directed=False):
    """Villages with no ties between them, in which some people have many more ties than most."""
    random = np.random.default_rng(seed)
    ends = []
    for village in range(count):
        pull = random.lognormal(0, 0.6, size)
        ties = size * contacts // (1 if directed else 2)
        ends.append(village * size + random.choice(size, (2, ties), p=pull / pull.sum()))
    labels = [f"p{i}" for i in range(count * size)]
    return Network.from_indices(labels, *np.hstack(ends), directed=directed)


def reordered(network, seed=1):
    """The same people and ties, with other indices."""
    order = np.random.default_rng(seed).permutation(network.n)
    sources, targets = np.argsort(order)[np.array(network.ties())]
    labels = network.labels_of(order)
    return Network.from_indices(labels, sources, targets, directed=network.directed)
