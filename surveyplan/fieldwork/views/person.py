"""One person: their reports, and everything that a coordinator can do about them."""

from datetime import datetime
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from solver.errors import InputError
from surveyplan.fieldwork.assignments.refresh import refresh_if_quick
from surveyplan.fieldwork.assignments.team import reassign
from surveyplan.fieldwork.reports.contacts import Contacts
from surveyplan.fieldwork.review import corrections, merging
from surveyplan.fieldwork.review.showing import shown_reports, typed_id, typed_person
from surveyplan.models import Outcome, Role, Study
from surveyplan.studies.access import study_page
from surveyplan.studies.identity.withdrawal import withdraw
from surveyplan.studies.questions.answers import answers_of
from surveyplan.web.pages import account, posted_row, way_back

#: How the two kinds of place without a person are typed.
MARKS = {"?": None, "-": ""}


class CorrectionForm(forms.Form):
    outcome = forms.ChoiceField(label=gettext_lazy("Outcome"), choices=Outcome.choices)
    neighbours = forms.CharField(
        label=gettext_lazy("People named"),
        widget=forms.Textarea({"rows": 6}),
        required=False,
        help_text=gettext_lazy(
            "One id a line. Write - for a place with no one in it, and ? for a contact who "
            "was counted but not asked about."
        ),
    )

    def clean_neighbours(self) -> Contacts:
        lines = filter(None, map(typed_id, self.cleaned_data["neighbours"].splitlines()))
        return [MARKS.get(line, line) for line in lines]


@study_page(Role.COORDINATOR)
def person(request: HttpRequest, study: Study, number: int) -> HttpResponse:
    refresh_if_quick(study)
    who = get_object_or_404(study.people, number=number)
    typed = {entry: mark for mark, entry in MARKS.items()}
    contacts = (who.report and who.report.contacts) or []
    initial = {
        "outcome": who.report.outcome if who.report else Outcome.COMPLETE,
        "neighbours": "\n".join(typed.get(entry, entry) for entry in contacts),
    }
    form = CorrectionForm(request.POST or None, initial=initial)
    if form.is_valid():
        try:
            corrections.correct(who, by=account(request), **form.cleaned_data)
        except InputError as error:
            form.add_error(None, str(error))
        else:
            messages.success(request, _("Recorded. Earlier reports are kept."))
            return redirect(request.path)
    assignment = getattr(who, "assignment", None)
    come_back = assignment and assignment.come_back
    duplicates = list(who.duplicates.all())
    reports = study.reports.filter(person__in=[who, *duplicates]).order_by("-pk")[:50]
    context = {
        "person": who,
        # In a template, a column called `items` would hide the method.
        "attributes": list(who.attributes.items()),
        "assignment": assignment,
        # In the local time in which it was given.
        "come_back": come_back and datetime.fromisoformat(come_back).replace(tzinfo=None),
        "answers": answers_of(who),
        "duplicates": duplicates,
        "reports": shown_reports(study, reports),
        "form": form,
        "team": study.enumerators.filter(active=True).order_by("name"),
    }
    return render(request, "fieldwork/review/person.html", context)


@study_page(Role.COORDINATOR)
@require_POST
def change_person(request: HttpRequest, study: Study, number: int) -> HttpResponse:
    who, by = get_object_or_404(study.people, number=number), account(request)
    other: Any = None
    match request.POST.get("action"):
        case "merge":
            other = typed_person(study, request.POST.get("into", ""))
            merging.merge(who, other, by)
            done = _("%(who)s is merged into %(other)s. You can undo it on either person's page.")
        case "undo_merge":
            merging.undo_merge(who, by)
            done = _("They are two people again.")
        case "confirm":
            merging.confirm(who, by)
            done = _("%(who)s stays on the roster as a new person.")
        case "revisit":
            corrections.revisit(who, by)
            done = _("%(who)s will be visited again, if the plan still needs them.")
        case "give_up":
            corrections.give_up(who, by)
            done = _("Nobody will be sent to %(who)s again.")
        case "void":
            corrections.void(who, by, revisit="revisit" in request.POST)
            done = _("The interview no longer counts.")
        case "reassign":
            other = posted_row(request, "enumerator", study.enumerators.all())
            reassign(study, study.assignments.filter(person=who), other, by)
            done = _("Handed to %(other)s.")
        case "withdraw":
            if typed_id(request.POST.get("confirm", "")) != who.roster_id:
                raise InputError(
                    _("Nothing was erased. To confirm, type the id %(id)s.") % {"id": who.roster_id}
                )
            withdraw(who, by)
            done = _("Erased. Phones erase their copies the next time they sync.")
        case _:
            raise InputError(_("Choose what to do."))
    messages.success(request, done % {"who": who, "other": other})
    return redirect(way_back(request, study.pk))
