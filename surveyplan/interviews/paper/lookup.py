"""Finding the person whom a clerk has typed, by id or by name."""

import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from django.utils.translation import gettext as _
from rapidfuzz import fuzz, process

from solver.errors import InputError
from surveyplan.interviews.labels import label
from surveyplan.models import Person, Study
from surveyplan.studies.identity.people import kept_person
from surveyplan.studies.names import fold
from surveyplan.studies.roster import current_people

SUGGESTIONS = 4


def describe(person: Person) -> str:
    text = label(person.roster_id, person.name, person.site, person.attributes)
    # A clerk may have to type the id to tell namesakes apart.
    return text if text.endswith(person.roster_id) else f"{text} · {person.roster_id}"


def find_person(study: Study, typed: str, site: str | None = None) -> Person:
    """The one person whom `typed` can mean. A near miss is suggested, never taken.

    An id may be in another case or lack its leading zeros. A name may lack its accents and have
    its words in any order; it is looked for at `site` first.
    """
    typed = unicodedata.normalize("NFC", typed.strip())
    exact = study.people.filter(roster_id=typed).first()
    if exact:
        return kept_person(exact)
    people = current_people(study)
    if typed.isascii() and typed.isdigit():
        ids = people.filter(roster_id__in=[typed.lstrip("0").zfill(n) for n in range(1, 20)])
    else:
        ids = people.filter(roster_id__iexact=typed)
    found = list(ids[:SUGGESTIONS])
    if not found:
        names = _names(study, study.roster_revision)
        namesakes = names.get(_key(typed), {})
        nearby = [pk for pk, at in namesakes.items() if at == site]
        found = list(people.filter(pk__in=(nearby or list(namesakes))[:SUGGESTIONS]))
        if not found:
            close = process.extract(
                _key(typed), list(names), scorer=fuzz.ratio, limit=SUGGESTIONS, score_cutoff=70
            )
            similar = people.filter(pk__in=[next(iter(names[name])) for name, *_rest in close])
            blanks = {"typed": typed, "people": _listed(similar)}
            if similar:
                message = _("No one on the roster is “%(typed)s”. Did you mean %(people)s?")
                raise InputError(message % blanks)
            raise InputError(_("No one on the roster is “%(typed)s”.") % blanks)
    if len(found) > 1:
        message = _("“%(typed)s” fits more than one person. Type the id: %(people)s.")
        raise InputError(message % {"typed": typed, "people": _listed(found)})
    return found[0]


def _key(name: str) -> str:
    return " ".join(sorted(fold(name).split()))


@lru_cache(maxsize=2)
def _names(study: Study, roster_revision: int) -> dict[str, dict[int, str]]:
    """Each name's bearers, and their sites. Kept, since the page asks at every pause in typing."""
    names: dict[str, dict[int, str]] = {}
    for pk, name, site in current_people(study).exclude(name="").values_list("pk", "name", "site"):
        names.setdefault(_key(name), {})[pk] = site
    return names


def _listed(people: Iterable[Person]) -> str:
    return "; ".join(map(describe, people))
