"""Coins and PROBE in plain Python, from docs/field-method.md. Shares no code with `solver`."""

from hashlib import blake2b

MASK = 2**64 - 1


def keyed(seed, person, purpose):
    digest = blake2b(person.encode(), digest_size=8, key=seed.to_bytes(8, "big"), person=purpose)
    return int.from_bytes(digest.digest(), "big")


def splitmix(state, index):
    z = (state + 0x9E3779B97F4A7C15 * (index + 1)) & MASK
    z = ((z ^ (z >> 30)) * 0xBF58476D1CE4E5B9) & MASK
    z = ((z ^ (z >> 27)) * 0x94D049BB133111EB) & MASK
    return z ^ (z >> 31)


def coin(seed, person, round_, position):
    return (splitmix(splitmix(keyed(seed, person, b"coins/1"), round_), position) >> 11) / 2**53


def closure(start, pairs):
    found = {start}
    while new := {b for a, b in pairs if a in found} - found:
        found |= new
    return found


def probe(seed, design, initial, lists):
    """The ties as (round, respondent, contact), whose lists were read, and the edge queries."""
    ties, read, queries = [], set(), 0
    mutual, cap = design.ties == "mutual", design.cap or float("inf")
    for round_ in range(design.rounds):
        queue, explored, cut, pairs = list(initial), set(), set(), []

        def full(person, pairs=pairs):
            backwards = [(b, a) for a, b in pairs]
            if mutual:
                return len(closure(person, pairs + backwards)) >= cap
            return len(closure(person, backwards) - {person}) >= cap

        for person in queue:
            explored.add(person)
            if full(person):
                cut.add(person)
                continue
            read.add(person)
            coins = [(coin(seed, person, round_, i), c) for i, c in enumerate(lists[person])]
            for u, contact in sorted(coins):
                if u >= design.probe_probability or (mutual and full(person)):
                    break
                queries += 1
                if mutual and (
                    contact in cut or (contact in explored and person in lists[contact])
                ):
                    continue
                pairs.append((person, contact))
                if contact not in queue:
                    queue.append(contact)
        ties += [(round_, *pair) for pair in pairs]
    return ties, read, queries
