from django.urls import path

from surveyplan.phone import pages, shell

STUDY = "studies/<uuid:study_id>/"
ENROL = STUDY + "enumerators/<int:enumerator_id>/phone/"

# Installed apps hold on to the first three addresses.
urlpatterns = [
    path("phone/", shell.page, name="phone-app"),
    path("phone/manifest.json", shell.manifest, name="phone-manifest"),
    path("phone/service-worker.js", shell.service_worker, name="phone-worker"),
    path(ENROL, pages.enrol, name="enrol-phone"),
    path(ENROL + "<int:enrolment_id>/", pages.enrolment_state, name="enrolment-state"),
    path(STUDY + "questions/", pages.questionnaire, name="questionnaire"),
    path(STUDY + "roster/photos/", pages.photos, name="roster-photos"),
    path(STUDY + "files/phone/", pages.outbox, name="import-outbox"),
]
