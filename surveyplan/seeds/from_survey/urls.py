from django.urls import path

from surveyplan.seeds.from_survey import views

_ALL = "studies/<uuid:study_id>/analyses/"
_ONE = f"{_ALL}<uuid:analysis_id>/"
urlpatterns = [
    path(_ALL, views.analyses, name="analyses"),
    path(f"{_ALL}new/", views.new_analysis, name="new-analysis"),
    path(_ONE, views.results, name="analysis"),
    path(f"{_ONE}reproduce/", views.reproduce, name="reproduce-analysis"),
    path(f"{_ONE}report/", views.report, name="analysis-report"),
    path(f"{_ONE}seeds.csv", views.seed_list, {"kind": "csv"}, name="analysis-csv"),
    path(f"{_ONE}seeds.xlsx", views.seed_list, {"kind": "xlsx"}, name="analysis-xlsx"),
]
