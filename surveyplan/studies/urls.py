from django.urls import include, path

from surveyplan.studies.views import jobs, roster, studies

_study = [
    path("settings/", studies.settings, name="study-settings"),
    path("roster/", roster.roster, name="roster"),
    path("roster/add/", roster.edit_person, name="add-person"),
    path("roster/<int:number>/edit/", roster.edit_person, name="edit-person"),
]
urlpatterns = [
    path("", studies.studies, name="studies"),
    path("studies/new/", studies.new_study, name="new-study"),
    path("studies/<uuid:study_id>/", include(_study)),
    path("jobs/<uuid:job_id>/", jobs.progress, name="job"),
    path("jobs/<uuid:job_id>/cancel/", jobs.cancel, name="job-cancel"),
]
