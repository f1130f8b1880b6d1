from django.urls import path

from surveyplan.fieldwork.listing import views

_LISTING = "studies/<uuid:study_id>/listing/"
urlpatterns = [
    path(_LISTING, views.listing, name="listing"),
    path(f"{_LISTING}duplicates/", views.likely_duplicates, name="listing-duplicates"),
]
