from django.urls import path

from surveyplan.seeds.budget import views

urlpatterns = [
    path("studies/<uuid:study_id>/budget/", views.planner, name="planning"),
    path("studies/<uuid:study_id>/budget/<uuid:proposal_id>/", views.proposal, name="proposal"),
]
