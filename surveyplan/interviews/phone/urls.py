from django.urls import path

from surveyplan.interviews.phone import shell, views

STUDY = "studies/<uuid:study_id>/"
ENROL = STUDY + "enumerators/<int:enumerator_id>/phone/"

# Installed apps hold on to the first three addresses.
urlpatterns = [
    path("phone/", shell.page, name="phone-app"),
    path("phone/manifest.json", shell.manifest, name="phone-manifest"),
    path("phone/service-worker.js", shell.service_worker, name="phone-worker"),
    path(ENROL, views.enrol, name="enrol-phone"),
    path(ENROL + "<int:enrolment_id>/", views.enrolment_state, name="enrolment-state"),
    path(STUDY + "roster/photos/", views.photos, name="roster-photos"),
    path(STUDY + "homes/", views.homes, name="homes"),
    path(STUDY + "files/phone/", views.outbox, name="import-outbox"),
]
