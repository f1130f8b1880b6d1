"""The Roster page: finding people, and adding or correcting one."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Q, QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET

from surveyplan.models import Person, Role, Study
from surveyplan.studies import editing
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
        "removed": study.people.filter(withdrawn=True, removed=True).order_by("-revision")[:200],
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
    by, action = account(request), request.POST.get("action")
    listed = study.people.filter(Q(withdrawn=False, merged_into=None) | Q(removed=True))
    person = None if number is None else get_object_or_404(listed, number=number)
    form = PersonForm(None if action else request.POST or None, study, person)
    if person and action == "remove":
        editing.remove_person(person, by)
        done = _("Removed from the roster. You can put them back below.")
    elif person and action == "restore":
        editing.restore_person(person, by)
        done = _("They are back on the roster.")
    elif not form.is_valid():
        return render(request, "studies/person.html", {"form": form, "person": person})
    elif person:
        row = form.row()
        editing.edit_person(person, by, name=row.name, site=row.site, attributes=row.attributes)
        done = _("The person was corrected.")
    else:
        import_roster(study, [form.row()], by)
        done = _("Person added.")
    messages.success(request, done)
    return redirect("roster", study.pk)
