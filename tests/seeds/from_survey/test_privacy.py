"""Which columns a planner learns of, and what a page reads to show them."""

import csv
import io

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from surveyplan.files import RosterRow
from surveyplan.models import Role
from surveyplan.studies.identity.withdrawal import withdraw
from surveyplan.studies.reference import set_reference
from surveyplan.studies.roster import import_roster
from tests.field import IDS


def add_status(study):
    cells = ["positive" if number < 6 else "negative" for number in range(30)]
    rows = [
        RosterRow(who, "", "", {"hiv_status": cell}) for who, cell in zip(IDS, cells, strict=True)
    ]
    import_roster(study, rows, None)


def as_planner(study, *columns):
    study.memberships.update(role=Role.PLANNER)
    study.planner_columns = list(columns)
    study.save(update_fields=["planner_columns"])


def test_a_planner_learns_nothing_of_a_column_until_the_coordinator_opens_it(
    field, api, browser_client
):
    study, limits = field.study, {"weight_column": "hiv_status", "weight_value": "positive"}
    add_status(study)
    field.finish()
    set_reference(study, field.network, "census", None)
    base = f"/studies/{study.pk}"
    body = {"k": 1, "p": 0.1, "constraints": limits}
    run = api.post(f"/api/v1{base}/seedings/", body).json()["id"]
    weighted = api.post(f"/api/v1{base}/analyses/", body).json()["id"]
    # Only those far from the positives may be seeds, so that group stays left out.
    body["constraints"] = {"fair_column": "hiv_status", "excluded": IDS[:17] + IDS[19:]}
    fair = api.post(f"/api/v1{base}/analyses/", body).json()["id"]

    def everything():
        paths = [
            "analyses/",
            "seedings/",
            f"seedings/{run}/",
            f"analyses/{weighted}/",
            f"analyses/{fair}/",
        ]
        answers = [api.get(f"/api/v1{base}/{path}") for path in paths]
        for one in (weighted, fair):
            paths += [
                f"analyses/{one}/{tail}" for tail in ("?column=hiv_status", "report/", "seeds.csv")
            ]
        answers += [browser_client.get(f"{base}/{path}") for path in paths]
        assert {answer.status_code for answer in answers} == {200}
        # A page repeats its own address, for the switch of language.
        return [answer.text.lower().replace("?column=hiv_status", "") for answer in answers]

    as_planner(study)
    assert not [text for text in everything() if "hiv_status" in text or "positive" in text]
    assert api.get(f"/api/v1{base}/analyses/{fair}/").json()["fairness"]["met"] is False
    as_planner(study, "hiv_status")
    assert sum("positive" in text for text in everything()) >= 10


@pytest.mark.parametrize(
    ("role", "details"),
    [(Role.COORDINATOR, ["household", "age", "gender"]), (Role.PLANNER, ["gender"])],
)
def test_the_main_download_holds_only_whom_to_seed(analysis, browser_client, role, details):
    study, seeds = analysis.study, analysis.job.result["seeds"]["recommended"]
    as_planner(study, "gender")
    study.memberships.update(role=role)
    withdraw(study.people.get(roster_id=seeds[1]), None)
    page = f"/studies/{study.pk}/analyses/{analysis.pk}/"
    shown = browser_client.get(page).text
    assert "seeds." not in shown[: shown.index("whom-to-seed.xlsx")].rpartition("<h1>")[2]
    assert ("household h" in shown) == (role == Role.COORDINATOR)
    text = browser_client.get(f"{page}whom-to-seed.csv").content.decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert list(rows[0]) == ["rank", "id", "name", "site", *details]
    assert [(row["id"], row["gender"]) for row in rows] == [
        (who, "FM"[int(who[1:]) % 2]) for who in seeds[::2]
    ]


def test_a_results_page_reads_only_the_people_that_it_names(analysis, browser_client):
    page = f"/studies/{analysis.study_id}/analyses/{analysis.pk}/"
    add_status(analysis.study)
    with CaptureQueriesContext(connection) as queries:
        shown = [browser_client.get(page + tail).text for tail in ("", "?column=gender", "report/")]
    of_people = [query["sql"] for query in queries if 'FROM "surveyplan_person"' in query["sql"]]
    assert of_people
    assert all('"roster_id" IN' in sql for sql in of_people)
    assert "The roster has changed" in shown[0]
    assert "positive" in browser_client.get(page + "?column=hiv_status").text
    assert "The roster has changed" not in browser_client.get(page + "?afresh").text


def test_withdrawal_erases_the_cells_that_an_analysis_recorded(analysis):
    assert analysis.inputs["columns"]["household"][3:6] == ["h1"] * 3
    withdraw(analysis.study.people.get(roster_id="p04"), None)
    analysis.refresh_from_db()
    assert {cells[4] for cells in analysis.inputs["columns"].values()} == {""}
    assert analysis.inputs["columns"]["household"][3] == "h1"
