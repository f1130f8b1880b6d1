"""The pages on which the questions are edited."""

import json
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.files.downloads import download
from surveyplan.files.writing import CONTENT_TYPES
from surveyplan.models import Role, Study
from surveyplan.studies.access import study_page
from surveyplan.studies.questions import editing as edits
from surveyplan.studies.questions.definition import wording
from surveyplan.studies.questions.forms import ConsentForm, LanguageForm, QuestionForm
from surveyplan.studies.questions.kinds import KINDS, kind_of, number_wanted, type_of
from surveyplan.studies.questions.questionnaire import (
    Questionnaire,
    editing,
    has_example_consent,
    keep_example_consent,
    questions_confirmed,
    set_questionnaire,
)
from surveyplan.studies.questions.starting_set import LANGUAGES, starting_set
from surveyplan.studies.questions.values import conditions_in_words
from surveyplan.studies.questions.xlsform.exchange import export_xlsform, read_upload
from surveyplan.studies.uploads import contents
from surveyplan.web.pages import account

TYPES = {name: kind.label for name, kind in KINDS.items() if name != "person"}


def _outline(questionnaire: Questionnaire) -> list[dict[str, Any]]:
    questions, code = questionnaire["questions"], questionnaire["languages"][0]["code"]
    return [
        question
        | {
            "wording": wording(question["text"], code),
            "kind": kind_of(question).label,
            "names": type_of(question) == "names",
            "options": [wording(choice["text"], code) for choice in question.get("choices", [])],
            "limits": number_wanted(question) if question.keys() & {"min", "max"} else "",
            "asked": conditions_in_words(question, questions, code, numbered=True),
        }
        for question in questions
    ]


def _saved(request: HttpRequest, study: Study, anchor: str = "") -> HttpResponse:
    if not anchor:
        messages.success(request, _("Saved. Phones get the change at their next sync."))
    return redirect(reverse("questionnaire", args=[study.pk]) + (anchor and f"#{anchor}"))


@study_page(Role.COORDINATOR)
def questionnaire(request: HttpRequest, study: Study) -> HttpResponse:
    if request.method == "POST" and "action" in request.POST:
        return _act(request, study, *request.POST["action"].partition(":")[::2])
    form = ConsentForm(study, request.POST if request.method == "POST" else None)
    if form.is_valid():
        with editing(study, account(request)) as edited:
            edited["consent"] = form.texts("consent")
            edited["ask_location"] = form.cleaned_data["ask_location"]
        return _saved(request, study)
    taken = {question["id"] for question in study.questionnaire["questions"]}
    context = {
        "form": form,
        "outline": _outline(study.questionnaire),
        "types": TYPES,
        "confirmed": questions_confirmed(study),
        "example_consent": has_example_consent(study),
        "offer_start": len(taken) <= 3 and starting_set(study)[0]["id"] not in taken,
    }
    return render(request, "studies/questions/questionnaire.html", context)


def _act(request: HttpRequest, study: Study, verb: str, key: str) -> HttpResponse:
    if verb == "keep-consent":
        keep_example_consent(study, account(request))
        return _saved(request, study)
    before = study.questions_revision
    with editing(study, account(request)) as edited:
        if verb in ("up", "down"):
            edits.move_question(edited, key, -1 if verb == "up" else 1)
        elif verb == "remove":
            del edited["questions"][edits.place_of(edited, key)]
        elif verb == "start":
            edits.add_starting_set(study, edited)
        elif verb == "first-language":
            edits.put_first(edited, key)
        elif verb == "remove-language":
            edits.remove_language(edited, key)
        if not edited["questions"]:
            raise InputError(_("At least one question must ask every respondent for names."))
    if verb in ("up", "down"):
        if study.questions_revision == before:
            raise InputError(
                _("Questions about each person named follow the last request for names.")
            )
        return _saved(request, study, f"question-{key}")
    codes = {each["code"].partition("-")[0].lower() for each in study.questionnaire["languages"]}
    if verb == "start" and codes - set(LANGUAGES):
        messages.warning(request, _("The new questions still need translating, under Languages."))
    return _saved(request, study)


@study_page(Role.COORDINATOR)
def question(request: HttpRequest, study: Study) -> HttpResponse:
    """The question with the `id` in the address, or else a new one of the `type` there."""
    if new := "id" not in request.GET:
        stored = {"type": request.GET["type"] if request.GET.get("type") in TYPES else "text"}
    else:
        at = edits.place_of(study.questionnaire, request.GET["id"])
        stored = study.questionnaire["questions"][at]
    form = QuestionForm(study, stored, request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            with editing(study, account(request)) as edited:
                edits.put_question(edited, form.result(), new=new)
            return _saved(request, study)
        except InputError as error:
            form.add_error(None, str(error))
    context = {"form": form, "new": new, "type": type_of(stored)}
    return render(request, "studies/questions/question.html", context)


@study_page(Role.COORDINATOR)
def language(request: HttpRequest, study: Study) -> HttpResponse:
    """The language with the `code` in the address, or else a new one."""
    posted = request.POST if request.method == "POST" else None
    form = LanguageForm(study.questionnaire, request.GET.get("code", ""), posted)
    if form.is_valid():
        try:
            with editing(study, account(request)) as edited:
                edits.put_language(edited, form.old_code, form.language(), form.texts())
            return _saved(request, study)
        except InputError as error:
            form.add_error(None, str(error))
    return render(request, "studies/questions/language.html", {"form": form})


@study_page(Role.COORDINATOR)
def xlsform(request: HttpRequest, study: Study) -> HttpResponse:
    """Downloads the form; or shows what an uploaded one would give, and then takes that."""
    if request.method != "POST":
        content = export_xlsform(study, account(request))
        return download(f"{study.name} questions", "xlsx", content, CONTENT_TYPES["xlsx"])
    if "questionnaire" in request.POST:
        try:
            given = json.loads(request.POST["questionnaire"])
        except (ValueError, RecursionError):
            raise InputError(_("This page is damaged. Choose the file again.")) from None
        set_questionnaire(study, given, account(request))
        return _saved(request, study)
    imported = read_upload(study, *contents(request.FILES.getlist("file"))[0])
    proposed = imported.questionnaire
    context = {
        "imported": imported,
        "outline": _outline(proposed),
        "consent": wording(proposed["consent"], proposed["languages"][0]["code"]),
        "as_json": json.dumps(proposed, ensure_ascii=False),
    }
    return render(request, "studies/questions/imported.html", context)
