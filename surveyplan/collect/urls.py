from django.urls import path

from surveyplan.collect import pages

urlpatterns = [
    path(
        "studies/<uuid:study_id>/enumerators/<int:enumerator_id>/collect/",
        pages.enrol,
        name="enrol-collect",
    )
]
