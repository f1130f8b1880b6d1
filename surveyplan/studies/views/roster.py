"""The Roster page: finding people, and adding or correcting one."""

import re
import unicodedata
from collections import defaultdict
from functools import cache

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_GET

from surveyplan.files.cells import clean
from surveyplan.files.columns import PERSON_DETAILS
from surveyplan.models import Person, Role, Study
from surveyplan.studies.access import study_page
from surveyplan.studies.forms import PersonForm
from surveyplan.studies.roster import current_people, import_roster, site_sizes
from surveyplan.studies.uploads import waiting
from surveyplan.web.pages import account

PAGE_SIZE = 50
_SEARCHED = ("roster_id", "name", "attributes__aliases", "attributes__household")


@require_GET
@study_page(Role.COORDINATOR)
def roster(request: HttpRequest, study: Study) -> HttpResponse:
    query, site = (request.GET.get(key, "").replace("\0", "") for key in ("q", "site"))
    people = search(current_people(study), query)
    if site:
        people = people.filter(site=site)
    sizes = site_sizes(study)
    context = {
        "page": Paginator(people.order_by("number"), PAGE_SIZE).get_page(request.GET.get("page")),
        "query": query,
        "site": site,
        "sites": [name for name in sizes if name],
        "people": sum(sizes.values()),
        "uploads": waiting(study).filter(kind="roster"),
    }
    return render(request, "studies/roster.html", context)


def search(people: QuerySet[Person], query: str) -> QuerySet[Person]:
    """Those who match every word, in any order and whatever the case and accents."""
    for word in clean(query).split()[:6]:
        pattern = "".join(_spellings().get(_bare(c), re.escape(c)) for c in word[:40])
        people = people.filter(Q(*((f"{f}__iregex", pattern) for f in _SEARCHED), _connector=Q.OR))
    return people


def _bare(letter: str) -> str:
    return unicodedata.normalize("NFD", letter.lower())[0]


@cache
def _spellings() -> dict[str, str]:
    """For each letter, a pattern for all its forms: neither database folds accents by itself."""
    forms = defaultdict(list)
    for letter in filter(str.isalpha, map(chr, (*range(0x41, 0x530), *range(0x1E00, 0x1F00)))):
        forms[_bare(letter)].append(letter)
    return {bare: f"[{''.join(letters)}]" for bare, letters in forms.items()}


@study_page(Role.COORDINATOR)
def edit_person(request: HttpRequest, study: Study, number: int | None = None) -> HttpResponse:
    person = None if number is None else get_object_or_404(current_people(study), number=number)
    own = sorted(set(person.attributes) - set(PERSON_DETAILS)) if person else []
    form = PersonForm(request.POST or None, person, [*PERSON_DETAILS[:-1], *own])
    if form.is_valid():
        row = form.row()
        if person is None and study.people.filter(roster_id=row.id).exists():
            form.add_error("id", "Someone on the roster already has this id.")
        else:
            import_roster(study, [row], account(request))
            messages.success(request, "The person was corrected." if person else "Person added.")
            return redirect("roster", study.pk)
    return render(request, "studies/person.html", {"form": form, "person": person})
