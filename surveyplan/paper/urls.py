from django.urls import include, path

from surveyplan.paper import pages

on_paper = [
    path("", pages.desk, name="paper"),
    path("enter/<int:number>/", pages.entry, name="paper-entry"),
    path("sheets/<int:enumerator_id>/", pages.sheets, name="paper-sheets"),
    path("roster/<int:enumerator_id>/", pages.roster, name="paper-roster"),
]

urlpatterns = [path("studies/<uuid:study_id>/paper/", include(on_paper))]
