"""Pages for the enumerators of a study."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from surveyplan.fieldwork.assignments import team
from surveyplan.fieldwork.assignments.progress import Tally, tallies_by
from surveyplan.fieldwork.assignments.refresh import refresh_if_quick
from surveyplan.models import Assignment, Role, Study
from surveyplan.studies.access import study_page
from surveyplan.studies.roster import site_sizes
from surveyplan.studies.tokens import revoke_token
from surveyplan.web.pages import account, page_of, posted_row


class EnumeratorForm(forms.Form):
    name = forms.CharField(max_length=255)
    sites = forms.MultipleChoiceField(
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text="Their phone gets the roster of these sites only. Tick none for any site.",
    )

    def __init__(self, study: Study, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        sites = [(site, site) for site in site_sizes(study) if site]
        field = self.fields["sites"]
        if sites and isinstance(field, forms.ChoiceField):
            field.choices = sites
            if len(sites) > 60:
                field.widget = forms.SelectMultiple({"size": 8}, choices=sites)
        else:
            del self.fields["sites"]


@study_page(Role.COORDINATOR)
def enumerators(request: HttpRequest, study: Study) -> HttpResponse:
    form = EnumeratorForm(study, request.POST or None)
    if form.is_valid():
        added = team.add_enumerator(study, by=account(request), **form.cleaned_data)
        messages.success(request, f"{added.name} has been added. Now set up their phone.")
        return redirect("enumerator", study.pk, added.pk)
    refresh_if_quick(study)
    page = page_of(request, study.enumerators.order_by("-active", "name", "pk"))
    tallies = tallies_by(study, "enumerator")
    rows = [(member, tallies.get(member.pk, Tally())) for member in page]
    return render(request, "fieldwork/enumerators.html", {"form": form, "page": page, "rows": rows})


@study_page(Role.COORDINATOR)
def enumerator(request: HttpRequest, study: Study, enumerator_id: int) -> HttpResponse:
    member = get_object_or_404(study.enumerators, pk=enumerator_id)
    form = EnumeratorForm(study, request.POST or None, initial=vars(member))
    if form.is_valid():
        team.update_enumerator(member, account(request), **form.cleaned_data)
        messages.success(request, "Saved.")
        return redirect(request.path)
    refresh_if_quick(study)
    context = {
        "member": member,
        "form": form,
        "tokens": member.tokens.order_by("-pk"),
        "to_do": member.assignments.filter(status=Assignment.Status.OPEN).count(),
        "others": study.enumerators.filter(active=True).exclude(pk=member.pk).order_by("name"),
    }
    return render(request, "fieldwork/enumerator.html", context)


@study_page(Role.COORDINATOR)
@require_POST
def change_enumerator(request: HttpRequest, study: Study, enumerator_id: int) -> HttpResponse:
    member, by = get_object_or_404(study.enumerators, pk=enumerator_id), account(request)
    if "token" in request.POST:
        revoke_token(posted_row(request, "token", member.tokens.all()), by)
        messages.success(request, "That device can no longer fetch or send anything.")
    elif "enumerator" in request.POST:
        to = posted_row(request, "enumerator", study.enumerators.all())
        moved = team.reassign(study, member.assignments.all(), to, by)
        messages.success(request, f"Assignments handed to {to.name}: {moved:,}.")
    elif "active" in request.POST:
        team.update_enumerator(member, by, active=request.POST["active"] == "yes")
        state = "is back on" if member.active else "has left"
        messages.success(request, f"{member.name} {state} the team.")
    return redirect("enumerator", study.pk, member.pk)
