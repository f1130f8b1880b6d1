"""The people and ties that a demo surveys: made up, or read from a file."""

from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext_noop

from solver.errors import InputError
from solver.network import Network
from solver.planning.synthetic import network_from_contacts
from solver.survey import typical_names
from surveyplan.files import NetworkFile, Roster
from surveyplan.seeds.budget.options import COMPLETE, GIVEN, TYPICAL
from surveyplan.seeds.budget.rehearsal_network import names_in, rehearsal_network_for

SIZES = {"Hilltop": 310, "Lakeside": 240, "Riverbend": 370, "Stonefield": 280}
MEAN_CONTACTS = 7
_ANSWERS = {
    TYPICAL: gettext_noop(
        "Respondents give a few names each, mostly not returned, as in real surveys."
    ),
    GIVEN: gettext_noop("Respondents give just the names that they gave in the file."),
    COMPLETE: gettext_noop("Respondents name every contact, which real ones do not."),
}
_SYLLABLES = [start + vowel for start in "bdklmnrstvz" for vowel in "aeiou"]


@dataclass(frozen=True)
class Villages:
    name: str
    note: str
    #: A header, then a row for each person of `network`.
    roster: list[list[str]]
    network: Network
    #: Each person's influencers here are the names that they give.
    names: Network


def synthetic_villages(seed: int, answers: str) -> Villages:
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
    network = Network.from_indices(
        ids, *network_from_contacts(sites, MEAN_CONTACTS, seed=seed).ties()
    )
    return Villages(
        "Demo: four synthetic villages",
        gettext_noop(
            "The villages, people and ties of this demo are synthetic, and its fieldwork is "
            "simulated. {answers}"
        ).format(answers=_ANSWERS[answers]),
        roster,
        network,
        typical_names(network, seed) if answers == TYPICAL else network,
    )


def villages_from(
    name: str, file: NetworkFile, roster: Roster | None, answers: str, directed: bool, seed: int
) -> Villages:
    people = roster.people if roster else []
    found = rehearsal_network_for(
        [person.id for person in people] if roster else None,
        [person.site for person in people],
        example=names_in(file) if answers == GIVEN else file.network,
        contacts=None,
        directed=directed,
        seed=seed,
        answers=answers,
    )
    if roster and found.basis != "own":
        raise InputError("The roster must list everyone in the network, and not many more.")
    columns = sorted({column for person in people for column in person.attributes})
    rows = [[p.id, p.name, p.site, *(p.attributes.get(c, "") for c in columns)] for p in people]
    return Villages(
        f"Demo: {name[:100]}",
        gettext_noop(
            "The ties of this demo come from {file}. Its fieldwork is simulated. {answers}"
        ).format(file=name[:100], answers=_ANSWERS[found.answers]),
        [["id", "name", "site", *columns], *rows]
        if roster
        else [["id"], *([label] for label in found.network.labels)],
        found.network,
        found.names or found.network,
    )
