import csv
import io
import re

import numpy as np
import pytest
from django.urls import reverse
from playwright.sync_api import expect

from surveyplan.exchange import exports
from surveyplan.files import RosterRow
from surveyplan.models import Role
from surveyplan.seeds.columns import read_columns
from surveyplan.seeds.from_survey.service import start_analysis
from surveyplan.seeds.groups import groups_of, reach_by_group
from surveyplan.studies.access import study_for
from surveyplan.studies.identity.withdrawal import withdraw
from surveyplan.studies.reference import set_reference
from surveyplan.studies.roster import import_roster
from tests.field import IDS, Field, village


def fetched(client, analysis, route):
    answer = client.get(reverse(route, args=[analysis.study_id, analysis.pk]))
    assert answer.status_code == 200
    return answer.content.decode("utf-8-sig")


@pytest.mark.parametrize(
    ("error", "words"), [(0.055, ["They may.", "1% to 19%"]), (0.1, ["Probably not.", "0% to 26%"])]
)
def test_the_gain_from_more_interviews_is_given_as_a_range(browser_client, analysis, error, words):
    analysis.job.result["more_interviews"] = [{"interviews": 9, "gain": 0.1, "error": error}]
    analysis.job.save()
    page = fetched(browser_client, analysis, "analysis")
    assert all(each in page for each in words)


def test_a_planner_sees_names_only_of_the_seeds(browser_client, analysis):
    assert f"Person {analysis.job.result['stand_ins'][0][1:]}" in fetched(
        browser_client, analysis, "analysis"
    )
    analysis.study.memberships.update(role=Role.PLANNER)
    result = analysis.job.result
    allowed = {who[1:] for who in result["seeds"]["recommended"]}
    exported = exports.export(
        study_for(analysis.study.memberships.get().user, analysis.study_id), "seeds", "csv", None
    ).decode()
    assert set(re.findall(r"Person (\d\d)", exported)) == allowed
    assert result["stand_ins"][0] in exported
    for route in ("analysis", "analysis-report", "analysis-csv"):
        assert (
            set(re.findall(r"Person (\d\d)", fetched(browser_client, analysis, route))) == allowed
        )


def test_the_download_lists_every_methods_seeds_in_order(browser_client, analysis):
    rows = list(csv.DictReader(io.StringIO(fetched(browser_client, analysis, "analysis-csv"))))
    for method, seeds in analysis.job.result["seeds"].items():
        assert [row["id"] for row in rows if row["method"] == method] == seeds


def test_a_seed_who_withdraws_is_no_longer_named(browser_client, analysis):
    seed = analysis.study.people.get(roster_id=analysis.job.result["seeds"]["recommended"][0])
    name = seed.name
    withdraw(seed, None)
    for route in ("analysis", "analysis-report", "analysis-csv"):
        assert name not in fetched(browser_client, analysis, route)
    assert "Withdrew consent" in fetched(browser_client, analysis, "analysis")


def test_withdrawal_erases_the_weight_taken_from_the_persons_row(field):
    limits = {"weight_column": "gender", "weight_value": "F"}
    analysis = start_analysis(field.study, None, k=1, p=0.1, constraints=limits)
    withdraw(field.study.people.get(roster_id="p02"), None)
    analysis.refresh_from_db()
    assert analysis.inputs["weights"][:5] == [1, 0, 0, 0, 1]


def test_the_report_needs_no_server_and_escapes_what_users_typed(browser_client, analysis):
    rows = [RosterRow(who, "<img src=x>", "<i>North", {}) for who in IDS]
    import_roster(analysis.study, rows, None)
    report = fetched(browser_client, analysis, "analysis-report")
    assert report.count("<svg") == 3
    assert "&lt;img src=x&gt;" in report
    assert not re.search(r'<(img|i|script|link|form)\b|href="[^#]|url\([^#]', report)


def test_reach_is_grouped_by_any_column_that_singles_nobody_out(study):
    rows = [
        RosterRow(
            who,
            "",
            "",
            {"age": str(20 + i), "phone": f"55501{i:05}", "job": "ab"[i > 1], "hhid": str(i)},
        )
        for i, who in enumerate(IDS)
    ]
    import_roster(study, rows, None)
    columns, chances = read_columns(study, 30), np.tile([1, 0.2], 15)
    tables = reach_by_group(columns, chances, np.ones(30, bool))
    assert [table["column"] for table in tables] == ["gender", "site", "age"]
    by_gender = [tuple(row.values()) for row in tables[0]["rows"]]
    assert by_gender == [("F", 15, 15), ("M", 15, pytest.approx(3))]
    assert list(groups_of("age", columns["age"]))[::3] == ["20–27", "43–49"]


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_a_coordinator_goes_from_a_budget_to_a_report_at_phone_width(page, study):
    page.set_viewport_size({"width": 390, "height": 800})
    set_reference(study, village(), "census", None)
    page.goto(reverse("planning", args=[study.pk]))
    page.get_by_text("Is a survey worth its cost?").click()
    typed = {"interviews": 12, "k": 2, "p_high": 0.2, "cost_interview": 99, "value_adopter": 1}
    for name, value in typed.items():
        page.fill(f"[name={name}]", str(value))
    page.get_by_role("button", name="Propose a plan").click()
    expect(page.get_by_text("The best choice is no survey")).to_be_visible()
    expect(page.locator("svg.chart")).to_have_count(2)
    assert fits(page)
    page.get_by_role("link", name="Use this plan").click()
    expect(page.locator("[name=probe_probability]")).to_have_value("0.2")
    expect(page.locator("[name=interview_limit]")).to_have_value("12")

    Field.open(study).finish()
    page.goto(reverse("analyses", args=[study.pk]))
    page.get_by_role("link", name="Choose seeds").click()
    page.fill("[name=k]", "3")
    expect(page.locator("[name=p_high]")).to_have_value("0.2")
    page.fill("[name=p]", "0.3")
    page.fill("[name=p_high]", "0.3")
    page.get_by_role("button", name="Choose the seeds").click()
    expect(page.get_by_role("alert")).to_contain_text("at most 0.2")
    page.fill("[name=p]", "0.1")
    page.get_by_text("Limits, and who counts").click()
    page.fill("[name=excluded]", "p00, p01\np02")
    page.get_by_role("button", name="Choose the seeds").click()
    expect(page.get_by_role("heading", name="Whom to seed")).to_be_visible()
    expect(page.locator("#forecast .facts")).to_contain_text("Cannot be seeds 3 people")
    assert fits(page)
    page.get_by_label("Column", exact=True).select_option("site")
    page.get_by_role("button", name="Show").click()
    expect(page.locator("#groups table")).to_contain_text("North")
    page.get_by_text("For researchers").click()
    page.get_by_role("button", name="Reproduce").click()
    expect(page.get_by_text("Reproduced:")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="Printable report").click()
    assert download.value.suggested_filename == "test-study-report.html"
