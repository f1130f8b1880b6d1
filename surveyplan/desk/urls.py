from django.urls import path

from surveyplan.desk import person_pages, quality_pages, review_pages

_STUDY = "studies/<uuid:study_id>/"
_PERSON = f"{_STUDY}roster/people/<int:number>/"

urlpatterns = [
    path(f"{_STUDY}review/", review_pages.review, name="review"),
    path(f"{_STUDY}review/<int:report_id>/", review_pages.settle, name="settle-report"),
    path(_PERSON, person_pages.person, name="person"),
    path(f"{_PERSON}change/", person_pages.change_person, name="change-person"),
    path(f"{_STUDY}quality/", quality_pages.overview, name="quality"),
    path(f"{_STUDY}quality/<int:check_id>/", quality_pages.back_check, name="back-check"),
]
