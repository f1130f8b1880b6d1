"""The people and ties that a demo surveys: made up, or read from a file."""

from dataclasses import dataclass

import numpy as np

from solver.network import Network
from solver.planning.synthetic import network_from_contacts

SIZES = {"Hilltop": 310, "Lakeside": 240, "Riverbend": 370, "Stonefield": 280}
MEAN_CONTACTS = 7
_SYLLABLES = [start + vowel for start in "bdklmnrstvz" for vowel in "aeiou"]


@dataclass(frozen=True)
class Villages:
    name: str
    note: str
    #: A header, then a row for each person of `network`.
    roster: list[list[str]]
    network: Network


def synthetic_villages(seed: int) -> Villages:
    random = np.random.default_rng(seed)
    sites = [site for site, size in SIZES.items() for _ in range(size)]
    ids = [f"{site[0]}{number:03}" for site, size in SIZES.items() for number in range(1, size + 1)]

    def word(syllables: int) -> str:
        return "".join(random.choice(_SYLLABLES, syllables)).title()

    roster = [["id", "name", "site", "household", "age", "gender"]]
    household, family = 0, ""
    for at, (roster_id, site) in enumerate(zip(ids, sites, strict=True)):
        if not at or site != sites[at - 1] or random.random() < 0.35:
            household, family = household + 1, word(3)
        age, gender = str(random.integers(16, 70)), str(random.choice(["female", "male"]))
        roster.append([roster_id, f"{word(2)} {family}", site, str(household), age, gender])
    ties = network_from_contacts(sites, MEAN_CONTACTS, seed=seed).ties()
    return Villages(
        "Demo: four synthetic villages",
        "The villages, people and ties of this demo are synthetic, and its fieldwork is simulated.",
        roster,
        Network.from_indices(ids, *ties),
    )


def villages_from(name: str, network: Network) -> Villages:
    return Villages(
        f"Demo: {name[:100]}",
        f"The ties of this demo come from {name[:100]}. Its fieldwork is simulated.",
        [["id"], *([label] for label in network.labels)],
        network,
    )
