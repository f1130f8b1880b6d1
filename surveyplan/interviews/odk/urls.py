from django.urls import path

from surveyplan.interviews.odk import views

urlpatterns = [
    path(
        "studies/<uuid:study_id>/enumerators/<int:enumerator_id>/collect/",
        views.enrol,
        name="enrol-collect",
    )
]
