"""The Roster page: finding people, and adding or correcting one."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_GET

from surveyplan.files.columns import PERSON_DETAILS
from surveyplan.models import Person, Role, Study
from surveyplan.studies.access import study_page
from surveyplan.studies.forms import PersonForm
from surveyplan.studies.names import fold
from surveyplan.studies.roster import current_people, import_roster, site_sizes
from surveyplan.studies.uploads import waiting
from surveyplan.web.pages import account

PAGE_SIZE = 50
_SEARCHED = ("roster_id", "name", "attributes__aliases", "attributes__household")


@require_GET
@study_page(Role.COORDINATOR)
def roster(request: HttpRequest, study: Study) -> HttpResponse:
    query, site = (request.GET.get(key, "").replace("\0", "") for key in ("q", "site"))
    people = current_people(study).order_by("number")
    found = search(people.filter(site=site) if site else people, query)
    page = Paginator(found, PAGE_SIZE).get_page(request.GET.get("page"))
    page.object_list = list(people.filter(pk__in=list(page.object_list)))
    sizes = site_sizes(study)
    context = {
        "page": page,
        "query": query,
        "site": site,
        "sites": [name for name in sizes if name],
        "people": sum(sizes.values()),
        "uploads": waiting(study).filter(kind="roster"),
    }
    return render(request, "studies/roster.html", context)


def search(people: QuerySet[Person], query: str) -> Any:
    """The keys of those who match every word, in any order. Neither database can fold a name."""
    words = [fold(word) or word for word in query.split()[:6]]
    if not words:
        return people.values_list("pk", flat=True)
    rows = people.values_list("pk", *_SEARCHED).iterator()
    texts = ((pk, fold(" ".join(str(cell) for cell in cells if cell))) for pk, *cells in rows)
    return [pk for pk, text in texts if all(word in text for word in words)]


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
