from django.apps import AppConfig
from django.db.backends.signals import connection_created

from surveyplan.server import sqlite_writers


class SurveyplanConfig(AppConfig):
    name = "surveyplan"
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        connection_created.connect(sqlite_writers.install)
