from django.apps import AppConfig


class SurveyplanConfig(AppConfig):
    name = "surveyplan"
    default_auto_field = "django.db.models.BigAutoField"
