"""Finding the person whom a clerk has typed, by id or by name."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable

from django.db.models import QuerySet
from rapidfuzz import process

from solver.errors import InputError
from surveyplan.collect.attachments import label, without_accents
from surveyplan.models import Person, Study
from surveyplan.studies.roster import current_people

SUGGESTIONS = 4


def describe(person: Person) -> str:
    return label(person.roster_id, person.name, person.site, person.attributes)


def find_person(study: Study, typed: str, site: str | None = None) -> Person:
    """The one person whom `typed` can mean. A near miss is suggested, never taken.

    An id may be in another case or lack its leading zeros. A name may lack its accents and have
    its words in any order; it is looked for at `site` first.
    """
    typed = unicodedata.normalize("NFC", typed.strip())
    exact = study.people.filter(roster_id=typed).first()
    if exact:
        return exact.merged_into or exact
    people = current_people(study)
    found = list(people.filter(roster_id__iexact=typed)[:SUGGESTIONS])
    if not found and typed.isascii() and typed.isdigit():
        padded = [typed.lstrip("0").zfill(width) for width in range(1, 20)]
        found = list(people.filter(roster_id__in=padded)[:SUGGESTIONS])
    if len(found) == 1:
        return found[0]
    if not found:
        names = _names(people.filter(site=site)) if site is not None else {}
        if _key(typed) not in names:
            names = _names(people)
        if len(namesakes := names.get(_key(typed), [])) == 1:
            return people.get(pk=namesakes[0])
        found = list(people.filter(pk__in=namesakes[:SUGGESTIONS]))
    if found:
        raise InputError(f"“{typed}” fits more than one person. Type the id: {_listed(found)}.")
    close = process.extract(_key(typed), list(names), limit=SUGGESTIONS, score_cutoff=80)
    similar = people.filter(pk__in=[names[name][0] for name, _, _ in close])
    hint = f" Did you mean {_listed(similar)}?" if close else ""
    raise InputError(f"No one on the roster is “{typed}”.{hint}")


def _key(name: str) -> str:
    return " ".join(sorted(without_accents(name).casefold().replace(",", " ").split()))


def _names(people: QuerySet[Person]) -> dict[str, list[int]]:
    names = defaultdict(list)
    for pk, name in people.exclude(name="").values_list("pk", "name"):
        names[_key(name)].append(pk)
    return names


def _listed(people: Iterable[Person]) -> str:
    return "; or ".join(map(describe, people))
