from django.urls import path

from surveyplan.seeds.budget import views as budget
from surveyplan.seeds.from_network import views as network
from surveyplan.seeds.from_survey import views as survey

_STUDY = "studies/<uuid:study_id>/"
_ANALYSIS = f"{_STUDY}analyses/<uuid:analysis_id>/"
_SEEDING = f"{_STUDY}seedings/<uuid:run_id>/"
urlpatterns = [
    path(f"{_STUDY}budget/", budget.planner, name="planning"),
    path(f"{_STUDY}budget/<uuid:proposal_id>/", budget.proposal, name="proposal"),
    path(f"{_STUDY}analyses/", survey.analyses, name="analyses"),
    path(f"{_STUDY}analyses/new/", survey.new_analysis, name="new-analysis"),
    path(_ANALYSIS, survey.results, name="analysis"),
    path(f"{_ANALYSIS}reproduce/", survey.reproduce, name="reproduce-analysis"),
    path(f"{_ANALYSIS}report/", survey.report, name="analysis-report"),
    path(f"{_STUDY}seedings/", network.overview, name="seeding"),
    path(f"{_STUDY}seedings/new/", network.new_run, name="new-seeding"),
    path(_SEEDING, network.one_run, name="seeding-run"),
    path(f"{_SEEDING}again/", network.run_again, name="seeding-again"),
    path(f"{_SEEDING}stop/", network.stop, name="seeding-stop"),
    *(
        path(f"{run}{file}.{kind}", view, {"kind": kind}, name=f"{name}{part}-{kind}")
        for name, run, views in (("analysis", _ANALYSIS, survey), ("seeding", _SEEDING, network))
        for file, part, view in (
            ("seeds", "", views.seed_list),
            ("whom-to-seed", "-list", views.team_list),
        )
        for kind in ("csv", "xlsx")
    ),
]
