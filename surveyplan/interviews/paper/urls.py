from django.urls import include, path

from surveyplan.interviews.paper import views

on_paper = [
    path("", views.desk, name="paper"),
    path("enter/<int:number>/", views.entry, name="paper-entry"),
    path("sheets/<int:enumerator_id>/", views.sheets, name="paper-sheets"),
    path("roster/<int:enumerator_id>/", views.roster, name="paper-roster"),
]

urlpatterns = [path("studies/<uuid:study_id>/paper/", include(on_paper))]
