"""The page on which the questions are edited."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from solver.errors import InputError
from surveyplan.models import Role, Study
from surveyplan.studies.access import study_page
from surveyplan.studies.questions.editor import Editor
from surveyplan.studies.questions.questionnaire import set_questionnaire
from surveyplan.web.pages import account


@study_page(Role.COORDINATOR)
def questionnaire(request: HttpRequest, study: Study) -> HttpResponse:
    posted = request.method == "POST"
    editor = Editor.posted(request.POST) if posted else Editor.of(study.questionnaire)
    problem = ""
    # Shown in place rather than after a redirect, which would lose what was typed.
    try:
        if action := request.POST.get("action"):
            editor.apply(action, study.questionnaire)
        elif posted:
            set_questionnaire(study, editor.questionnaire(), account(request))
            messages.success(request, "Saved. Phones get the questions at their next sync.")
            return redirect("questionnaire", study.pk)
    except InputError as error:
        problem = str(error)
    context = editor.boxes() | {"problem": problem, "unsaved": posted}
    return render(request, "studies/questions/questionnaire.html", context)
