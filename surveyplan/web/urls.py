from django.urls import path

from surveyplan.web import plans, progress, studies, team

_STUDY = "studies/<uuid:study_id>/"
_MEMBER = f"{_STUDY}enumerators/<int:enumerator_id>/"

urlpatterns = [
    path("", studies.studies, name="studies"),
    path("studies/new/", studies.new_study, name="new-study"),
    path(_STUDY, studies.overview, name="study"),
    path(f"{_STUDY}enumerators/", team.enumerators, name="enumerators"),
    path(_MEMBER, team.enumerator, name="enumerator"),
    path(f"{_MEMBER}change/", team.change_enumerator, name="change-enumerator"),
    path(f"{_STUDY}plan/", plans.plan, name="plan"),
    path(f"{_STUDY}progress/", progress.progress, name="progress"),
    path(f"{_STUDY}progress/assignments/", progress.assignments, name="assignments"),
    path(f"{_STUDY}progress/next-wave/", progress.next_wave, name="next-wave"),
]
