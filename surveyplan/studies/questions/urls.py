from django.urls import include, path

from surveyplan.studies.questions import views

pages = [
    path("", views.questionnaire, name="questionnaire"),
    path("edit/", views.question, name="question"),
    path("language/", views.language, name="questionnaire-language"),
    path("xlsform/", views.xlsform, name="questionnaire-xlsform"),
]

urlpatterns = [path("studies/<uuid:study_id>/questions/", include(pages))]
