"""One person: their reports, and everything that a coordinator can do about them."""

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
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
from surveyplan.web.pages import account, posted_row, way_back

#: How the two kinds of place without a person are typed.
MARKS = {"?": None, "-": ""}


class CorrectionForm(forms.Form):
    outcome = forms.ChoiceField(choices=Outcome.choices)
    neighbours = forms.CharField(
        label="People named",
        widget=forms.Textarea({"rows": 6}),
        required=False,
        help_text="One id a line. Write - for a place with no one in it, and ? for a contact who "
        "was counted but not asked about.",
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
            messages.success(request, "Recorded. Earlier reports are kept.")
            return redirect(request.path)
    duplicates = list(who.duplicates.all())
    reports = study.reports.filter(person__in=[who, *duplicates]).order_by("-pk")[:50]
    context = {
        "person": who,
        # In a template, a column called `items` would hide the method.
        "attributes": list(who.attributes.items()),
        "assignment": getattr(who, "assignment", None),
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
    match request.POST.get("action"):
        case "merge":
            into = typed_person(study, request.POST.get("into", ""))
            merging.merge(who, into, by)
            done = f"{who} is merged into {into}. You can undo it on either person's page."
        case "undo_merge":
            merging.undo_merge(who, by)
            done = "They are two people again."
        case "confirm":
            merging.confirm(who, by)
            done = f"{who} stays on the roster as a new person."
        case "revisit":
            corrections.revisit(who, by)
            done = f"{who} will be visited again, if the plan still needs them."
        case "reassign":
            to = posted_row(request, "enumerator", study.enumerators.all())
            reassign(study, study.assignments.filter(person=who), to, by)
            done = f"Handed to {to.name}."
        case "withdraw":
            if typed_id(request.POST.get("confirm", "")) != who.roster_id:
                raise InputError(f"Nothing was erased. To confirm, type the id {who.roster_id}.")
            withdraw(who, by)
            done = "Erased. Phones erase their copies the next time they sync."
        case _:
            raise InputError("Choose what to do.")
    messages.success(request, done)
    return redirect(way_back(request, study.pk))
