from django.urls import include, path

from surveyplan.interviews.paper import views

on_paper = [
    path("", views.desk, name="paper"),
    path("enter/<int:number>/", views.entry, name="paper-entry"),
    path("sheets/<int:enumerator_id>/", views.sheets, name="paper-sheets"),
    path("visits/sheets/<int:enumerator_id>/", views.visit_sheets, name="paper-visit-sheets"),
    path("visits/enter/<int:visit_id>/", views.visit_entry, name="paper-visit-entry"),
    path("roster/<int:enumerator_id>/", views.roster, name="paper-roster"),
]

urlpatterns = [path("studies/<uuid:study_id>/paper/", include(on_paper))]
