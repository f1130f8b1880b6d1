from django.urls import include, path

from surveyplan.fieldwork.views import overview, person, plan, progress, quality, review, team

_study = [
    path("", overview.overview, name="study"),
    path("enumerators/", team.enumerators, name="enumerators"),
    path("enumerators/<int:enumerator_id>/", team.enumerator, name="enumerator"),
    path(
        "enumerators/<int:enumerator_id>/change/", team.change_enumerator, name="change-enumerator"
    ),
    path("plan/", plan.plan, name="plan"),
    path("progress/", progress.progress, name="progress"),
    path("progress/assignments/", progress.assignments, name="assignments"),
    path("progress/next-wave/", progress.next_wave, name="next-wave"),
    path("review/", review.review, name="review"),
    path("review/<int:report_id>/", review.settle, name="settle-report"),
    path("roster/people/<int:number>/", person.person, name="person"),
    path("roster/people/<int:number>/change/", person.change_person, name="change-person"),
    path("quality/", quality.overview, name="quality"),
    path("quality/<int:check_id>/", quality.back_check, name="back-check"),
]
urlpatterns = [path("studies/<uuid:study_id>/", include(_study))]
