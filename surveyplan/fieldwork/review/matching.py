"""Suggesting who on the roster a newly added person, or a mistyped id, really is."""

from collections.abc import Sequence

from rapidfuzz import fuzz, process
from rapidfuzz.distance import OSA

from surveyplan.files.spelling import bare, bare_all
from surveyplan.models import Person, Study
from surveyplan.studies.names import fold
from surveyplan.studies.roster import current_people, people_by_id

SUGGESTIONS = 3
LEAST_SCORE = 70


def likely_matches(study: Study, people: Sequence[Person]) -> dict[int, list[Person]]:
    """For each of `people`, by primary key, the others at their site with the closest names."""
    if not people:
        return {}
    others = current_people(study).filter(site__in={person.site for person in people})
    names: dict[str, list[tuple[int, str]]] = {person.site: [] for person in people}
    for pk, site, name, aliases in others.values_list("pk", "site", "name", "attributes__aliases"):
        spellings = [name, *str(aliases).split(";")] if aliases else [name]
        names[site] += [(pk, fold(spelling)) for spelling in spellings]
    scores: dict[int, dict[int, float]] = {}
    for person in people:
        known = [entry for entry in names[person.site] if entry[0] != person.pk]
        found = process.extract(
            fold(person.name),
            [spelling for _, spelling in known],
            # Words in any order, and a name that is part of a longer one, both count as alike.
            scorer=fuzz.token_set_ratio,
            score_cutoff=LEAST_SCORE,
            limit=20,
        )
        scores[person.pk] = {known[at][0]: score for _, score, at in reversed(found)}
    stored = study.people.in_bulk({pk for found in scores.values() for pk in found})
    return {
        person.pk: sorted(
            (stored[pk] for pk in scores[person.pk]),
            key=lambda other: -scores[person.pk][other.pk] - _agreement(person, other),
        )[:SUGGESTIONS]
        for person in people
    }


def likely_ids(study: Study, mistyped: Sequence[str]) -> dict[str, list[Person]]:
    """For each id that is not on the roster, the people whose id is one slip away."""
    if not mistyped:
        return {}
    ids = list(current_people(study).values_list("roster_id", flat=True))
    plain = bare_all(ids)
    close = {
        wrong: [
            ids[at]
            for _, _, at in process.extract(
                bare(wrong), plain, scorer=OSA.distance, score_cutoff=1, limit=SUGGESTIONS
            )
        ]
        for wrong in mistyped
    }
    stored = people_by_id(study, (id for found in close.values() for id in found))
    return {wrong: [stored[id] for id in found] for wrong, found in close.items()}


def _agreement(one: Person, other: Person) -> int:
    """Points for the details that tell namesakes apart."""
    shared = (key for key in ("household", "age", "gender") if key in one.attributes)
    return sum(6 if one.attributes[key] == other.attributes.get(key) else -2 for key in shared)
