"""The coordinator's pages for a listing: its sites, and the likely duplicates."""

from django.contrib import messages
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from surveyplan.fieldwork.listing import duplicates, sites
from surveyplan.models import Role, Study
from surveyplan.studies.access import study_page
from surveyplan.studies.life import has_plan
from surveyplan.studies.questions.definition import about_respondent, wording
from surveyplan.studies.roster import site_sizes
from surveyplan.web.pages import account, page_of, posted_row

PAGE = 100


@study_page(Role.COORDINATOR)
def listing(request: HttpRequest, study: Study) -> HttpResponse:
    if request.method == "POST":
        messages.success(request, _act(request, study))
        return redirect(request.path)
    people = site_sizes(study)
    doubts = dict(
        duplicates.pending(study).order_by().values_list("person__site").annotate(Count("pk"))
    )
    rows = [(s, people.get(s.name, 0), doubts.get(s.name, 0)) for s in sites.sites_of(study)]
    context = {
        "rows": rows,
        "duplicates": sum(doubts.values()),
        "has_team": study.enumerators.filter(active=True).exists(),
        "can_plan": not has_plan(study) and any(site.listed_at for site, *_counts in rows),
        "questions": [
            (question["id"], wording(question["text"], get_language()))
            for question in about_respondent(study.questionnaire["questions"])
        ],
    }
    return render(request, "fieldwork/listing/listing.html", context)


def _act(request: HttpRequest, study: Study) -> str:
    by = account(request)
    if "site" in request.POST:
        site = posted_row(request, "site", study.listing_sites.all())
        sites.finish_listing(site, by)
        return _("%(site)s is listed, and ready for interviews.") % {"site": site.name}
    if request.POST.get("action") == "questions":
        sites.choose_questions(study, request.POST.getlist("question"), by)
    else:
        sites.start_listing(study, request.POST.get("names", "").splitlines(), by)
    return _("Saved. Phones get the change when they next sync.")


@study_page(Role.COORDINATOR)
def likely_duplicates(request: HttpRequest, study: Study) -> HttpResponse:
    if request.method == "POST":
        decided: dict[str, list[int]] = {"same": [], "different": []}
        for key in request.POST:
            if key.isdecimal() and len(key) < 18:
                decided.get(str(request.POST[key]), []).append(int(key))
        merged = duplicates.settle(study, by=account(request), **decided)
        done = _(
            "Merged: %(merged)s. Kept apart: %(apart)s. A merge can be undone on the person's page."
        )
        messages.success(request, done % {"merged": merged, "apart": len(decided["different"])})
        left = duplicates.pending(study).exists()
        return redirect("listing-duplicates" if left else "listing", study.pk)
    page = page_of(request, duplicates.pending(study), PAGE)
    return render(request, "fieldwork/listing/duplicates.html", {"page": page})
