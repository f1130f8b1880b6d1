"""Pages for the enumerators of a study."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any, NamedTuple

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from surveyplan.fieldwork.assignments import team
from surveyplan.fieldwork.assignments.outlook import last_heard
from surveyplan.fieldwork.assignments.progress import Tally, tallies_by
from surveyplan.fieldwork.assignments.refresh import refresh_if_quick
from surveyplan.models import Assignment, Enumerator, Role, Study
from surveyplan.models.fieldwork import Share
from surveyplan.studies.access import study_page
from surveyplan.studies.roster import site_names
from surveyplan.studies.tokens import revoke_token
from surveyplan.web.pages import account, page_of, posted_row


class EnumeratorForm(forms.Form):
    name = forms.CharField(label=gettext_lazy("Name"), max_length=255)
    sites = forms.MultipleChoiceField(
        label=gettext_lazy("Sites"),
        widget=forms.CheckboxSelectMultiple,
        required=False,
        help_text=gettext_lazy(
            "Their phone gets the roster of these sites only. Tick none for any site."
        ),
    )

    def __init__(self, study: Study, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        sites = [(site, site) for site in site_names(study) if site]
        field = self.fields["sites"]
        if sites and isinstance(field, forms.ChoiceField):
            field.choices = sites
            if len(sites) > 60:
                field.widget = forms.SelectMultiple({"size": 8}, choices=sites)
        else:
            del self.fields["sites"]


class TeamRow(NamedTuple):
    member: Enumerator
    tally: Tally
    heard: datetime | None


def team_rows(
    members: Iterable[Enumerator], tallies: dict[int, Tally], heard: dict[int, datetime]
) -> list[TeamRow]:
    return [TeamRow(one, tallies.get(one.pk, Tally()), heard.get(one.pk)) for one in members]


@study_page(Role.COORDINATOR)
def enumerators(request: HttpRequest, study: Study) -> HttpResponse:
    form = EnumeratorForm(
        study, request.POST or None, initial={"sites": request.GET.getlist("site")}
    )
    if form.is_valid():
        added = team.add_enumerator(study, by=account(request), **form.cleaned_data)
        words = _("%(name)s has been added. Now set up their phone.")
        messages.success(request, words % {"name": added.name})
        return redirect("enumerator", study.pk, added.pk)
    refresh_if_quick(study)
    page = page_of(request, study.enumerators.order_by("-active", "name", "pk"))
    rows = team_rows(page, tallies_by(study, "enumerator"), last_heard(study))
    return render(request, "fieldwork/enumerators.html", {"form": form, "page": page, "rows": rows})


@study_page(Role.COORDINATOR)
def enumerator(request: HttpRequest, study: Study, enumerator_id: int) -> HttpResponse:
    member = get_object_or_404(study.enumerators, pk=enumerator_id)
    form = EnumeratorForm(study, request.POST or None, initial=vars(member))
    if form.is_valid():
        team.update_enumerator(member, account(request), **form.cleaned_data)
        messages.success(request, _("Saved."))
        return redirect(request.path)
    refresh_if_quick(study)
    context = {"form": form, "tokens": member.tokens.order_by("-pk"), **_work_of(member)}
    return render(request, "fieldwork/enumerator.html", context)


def _work_of(member: Enumerator) -> dict[str, Any]:
    carried = Share.objects.filter(holder=member).exclude(token=None)
    return {
        "member": member,
        "to_do": member.assignments.filter(status=Assignment.Status.OPEN).count(),
        "offline_sites": sorted(set(carried.values_list("site", flat=True))),
        "others": member.study.enumerators.filter(active=True)
        .exclude(pk=member.pk)
        .order_by("name"),
    }


@study_page(Role.COORDINATOR)
@require_POST
def change_enumerator(request: HttpRequest, study: Study, enumerator_id: int) -> HttpResponse:
    """With nothing to change, it says what would follow if they left the team."""
    member, by = get_object_or_404(study.enumerators, pk=enumerator_id), account(request)
    asked, names = request.POST, {"name": member.name}
    if "token" in asked:
        revoke_token(posted_row(request, "token", member.tokens.all()), by)
        messages.success(request, _("That device can no longer fetch or send anything."))
    elif "enumerator" in asked:
        to = posted_row(request, "enumerator", study.enumerators.all())
        team.hand_over(member, to, by)
        words = _("%(other)s gets the work of %(name)s at their next sync.")
        messages.success(request, words % (names | {"other": to.name}))
    elif "active" in asked:
        team.update_enumerator(member, by, active=asked["active"] == "yes")
        words = (
            _("%(name)s is back on the team.")
            if member.active
            else _("%(name)s has left the team.")
        )
        messages.success(request, words % names)
    elif member.active:
        context = {
            "heirs": team.where_visits_go(member).items(),
            "heard": last_heard(study).get(member.pk),
            "has_device": member.tokens.filter(revoked_at=None).exists(),
        }
        return render(request, "fieldwork/leaving.html", context | _work_of(member))
    if asked.get("from") == "progress":
        return redirect("progress", study.pk)
    return redirect("enumerator", study.pk, member.pk)
