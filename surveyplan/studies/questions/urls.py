from django.urls import path

from surveyplan.studies.questions import views

urlpatterns = [
    path("studies/<uuid:study_id>/questions/", views.questionnaire, name="questionnaire")
]
