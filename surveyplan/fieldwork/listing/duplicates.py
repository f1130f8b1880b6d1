"""Finding people who were listed twice, and settling many of them at a time.

Namesakes are common in a village, so a like name alone is not enough. A household listed twice
shows itself by several like members, or by its place.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from django.contrib.auth.models import User
from django.db.models import Q, QuerySet
from rapidfuzz import fuzz, process

from surveyplan.fieldwork.review.merging import merge, undo_merge
from surveyplan.models import Person, Study
from surveyplan.models.listing import LikelyDuplicate
from surveyplan.studies.audit import audit
from surveyplan.studies.identity.people import kept_person
from surveyplan.studies.names import fold
from surveyplan.studies.places import home_of, metres_between
from surveyplan.studies.revisions import changing
from surveyplan.studies.roster import current_people

#: Out of 100: how alike two names must be, and how alike where nothing else ties the two people.
LIKE_NAME, SAME_NAME = 78, 92
#: Ages are often guessed, by different people.
MOST_YEARS_APART = 5
#: About what two readings of a phone's GPS differ by.
SAME_PLACE_METRES = 25


@dataclass(frozen=True)
class Namesakes:
    """The keys of everyone in `sites` with a name like a newcomer's, as of a revision."""

    revision: int
    sites: set[str]
    people: list[int]


def find_namesakes(study: Study, names: Mapping[str, Sequence[str]]) -> Namesakes:
    """The slow part of the search, which needs no lock. `names` are the newcomers', by site."""
    revision = Study.objects.values_list("revision", flat=True).get(pk=study.pk)
    found: set[int] = set()
    for site, newcomers in names.items():
        rows = list(current_people(study).filter(site=site).values_list("pk", "name"))
        known = [fold(name) for _, name in rows]
        found.update(rows[at][0] for name in newcomers for _, _, at in _like(name, known))
    return Namesakes(revision, set(names), list(found))


def _like(name: str, known: Sequence[str]) -> list[tuple[str, float, int]]:
    return process.extract(
        fold(name), known, scorer=fuzz.token_sort_ratio, score_cutoff=LIKE_NAME, limit=None
    )


def note_duplicates(
    study: Study, households: Sequence[Sequence[Person]], namesakes: Namesakes
) -> None:
    """Compare each newly listed household with those who joined its site before it."""
    sites, people = {members[0].site for members in households}, current_people(study)
    pool = people.in_bulk(namesakes.people)
    pool |= people.filter(revision__gt=namesakes.revision).in_bulk()
    pool |= people.filter(site__in=sites - namesakes.sites).in_bulk()
    everyone = defaultdict(list)
    for person in sorted(pool.values(), key=lambda person: person.number):
        everyone[person.site].append(person)
    names = {site: [fold(person.name) for person in people] for site, people in everyone.items()}
    LikelyDuplicate.objects.bulk_create(
        LikelyDuplicate(study=study, person=person, earlier=other, same_household=same_household)
        for members in households
        for person, other, same_household in _pairs(
            members, everyone[members[0].site], names[members[0].site]
        )
    )


def _pairs(
    members: Sequence[Person], people: Sequence[Person], names: Sequence[str]
) -> list[tuple[Person, Person, bool]]:
    """For each member, at most one earlier person, and whether it seems to be one household."""
    alike = [
        (member, people[at], score)
        for member in members
        for _, score, at in _like(member.name, names)
        if people[at].number < members[0].number and _could_be_one(member, people[at])
    ]
    matched = Counter(home for home, _ in {(_household(b), a.pk) for a, b, _ in alike})
    ranked = []
    for member, other, score in alike:
        most_match = matched[_household(other)] >= max(2, len(members) / 2)
        same = most_match or (score >= SAME_NAME and _at_one_place(member, other))
        ranked.append((same, score, -other.number, member, other))
    pairs = []
    taken: set[int] = set()
    for same, score, _, member, other in sorted(ranked, key=lambda row: row[:3], reverse=True):
        if (same or score >= SAME_NAME) and not taken & {member.pk, other.pk}:
            taken |= {member.pk, other.pk}
            pairs.append((member, other, same))
    return sorted(pairs, key=lambda pair: pair[0].number)


def _household(person: Person) -> str:
    return str(person.attributes.get("household") or person.roster_id)


def _could_be_one(one: Person, other: Person) -> bool:
    genders = [fold(person.attributes.get("gender", ""))[:1] for person in (one, other)]
    ages = [person.attributes.get("age", "") for person in (one, other)]
    if all(genders) and genders[0] != genders[1]:
        return False
    if all(age.isdecimal() for age in ages):
        return abs(int(ages[0]) - int(ages[1])) <= MOST_YEARS_APART
    return True


def _at_one_place(one: Person, other: Person) -> bool:
    here, there = home_of(one.attributes), home_of(other.attributes)
    return bool(here and there and metres_between(here, there) <= SAME_PLACE_METRES)


def pending(study: Study) -> QuerySet[LikelyDuplicate]:
    """The pairs that still need a decision, whole households first."""
    settled = Q(person__withdrawn=True) | Q(earlier__withdrawn=True)
    pairs = study.likely_duplicates.filter(~settled, person__merged_into=None)
    return pairs.select_related("person", "earlier").order_by("-same_household", "pk")


def settle(study: Study, same: Sequence[int], different: Sequence[int], by: User | None) -> int:
    """Merge the pairs in `same`, and keep those in `different` apart. Returns how many merged."""
    merged = 0
    with changing(study):
        for pair in pending(study).filter(pk__in=same).order_by("pk"):
            # Listed three times, someone may have been merged a moment ago.
            one, other = (
                kept_person(study.people.get(pk=pk)) for pk in (pair.person_id, pair.earlier_id)
            )
            if one != other:
                for duplicate in one.duplicates.all():
                    undo_merge(duplicate, by)
                    merge(duplicate, other, by)
                merge(one, other, by)
                merged += 1
        study.likely_duplicates.filter(pk__in=[*same, *different]).delete()
        audit(study, by, "listing.settle", merged=merged, kept_apart=len(different))
    return merged
