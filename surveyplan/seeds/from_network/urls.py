from django.urls import path

from surveyplan.seeds.from_network import views

_ALL = "studies/<uuid:study_id>/seedings/"
_ONE = f"{_ALL}<uuid:run_id>/"
urlpatterns = [
    path(_ALL, views.overview, name="seeding"),
    path(f"{_ALL}new/", views.new_run, name="new-seeding"),
    path(_ONE, views.one_run, name="seeding-run"),
    path(f"{_ONE}again/", views.run_again, name="seeding-again"),
    path(f"{_ONE}stop/", views.stop, name="seeding-stop"),
    path(f"{_ONE}seeds.csv", views.seed_list, {"kind": "csv"}, name="seeding-csv"),
    path(f"{_ONE}seeds.xlsx", views.seed_list, {"kind": "xlsx"}, name="seeding-xlsx"),
]
