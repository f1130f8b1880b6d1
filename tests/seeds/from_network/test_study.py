"""The methods on a study, through the API and the pages."""

import csv
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from solver import Network
from solver.methods import METHODS
from surveyplan import jobs
from surveyplan.fieldwork.review.merging import merge
from surveyplan.models import Role
from surveyplan.models.seeding import SeedingRun
from surveyplan.seeds.from_network.presenting import method_title
from surveyplan.studies.identity.withdrawal import withdraw
from surveyplan.studies.reference import set_reference
from surveyplan.studies.tokens import issue_token
from tests.field import IDS, client_with

# At p = 1, p00 reaches 8 people, p10 reaches 5, and p20, in the other site, reaches 3.
ARCS = [(0, b) for b in range(1, 8)] + [(10, b) for b in range(11, 15)] + [(20, 21), (20, 22)]
COUPONS = b"coupon,id\n1,p03\n1,p04\n2,p03\n3,p09\n3,p03\n4,p25\n"


@pytest.fixture
def mapped(study, coordinator):
    network = Network.from_indices(IDS, *zip(*ARCS, strict=True), directed=True)
    set_reference(study, network, "census.csv", coordinator)
    return study


@pytest.fixture
def run(api, study):
    def run(format="json", **body):
        url = f"/api/v1/studies/{study.pk}/seedings/"
        started = api.post(url, body, format=format)
        assert started.status_code == 202, started.content
        return api.get(f"{url}{started.json()['id']}/").json()

    return run


def person(study, roster_id):
    return study.people.get(roster_id=roster_id)


def test_every_listed_method_runs_from_the_api_and_from_its_page(mapped, api, run, browser_client):
    names = [method["name"] for method in api.get("/api/v1/methods/").json()]
    assert names == list(METHODS)
    for name in names:
        found = run(method=name, k=2, p=1, samples=3000)
        assert (found["status"], found["seeds"][0]) == ("done", "p00"), found
        form = {"k": 2, "p": 1, "ties": "same", "model": "ic", "samples": 3000}
        page = browser_client.post(
            f"/studies/{mapped.pk}/seedings/new/", form, query_params={"method": name}, follow=True
        )
        assert f"<h1>{method_title(name)}</h1>" in page.text
        assert "Person 00" in page.text
        assert "<svg" in page.text


def test_the_default_method_gives_a_certificate_and_honours_constraints(mapped, run):
    found = run(k=2, p=1)
    assert found["seeds"] == ["p00", "p10"]
    assert found["certificate"]["lower"] <= 13 <= found["certificate"]["upper"]
    assert run(k=2, p=1, constraints={"quota": 1})["seeds"] == ["p00", "p20"]
    assert run(k=1, p=1, constraints={"excluded": ["p00"], "already_seeded": ["p10"]})["seeds"] == [
        "p20"
    ]
    only = {"weight_column": "household", "weight_value": "h4"}
    assert run(k=1, p="wc", model="lt", constraints=only)["seeds"] == ["p10"]


def test_reinforcement_runs_from_the_page_with_no_p(mapped, browser_client):
    form = {"k": 2, "model": "threshold", "p": 0.1, "ties": "wc"}
    page = browser_client.post(f"/studies/{mapped.pk}/seedings/new/", form, follow=True)
    assert "These seeds work together" in page.text
    assert SeedingRun.objects.get().settings["p"] is None


def test_each_ties_own_weight_can_be_its_chance(study, coordinator, run):
    weights = [float(source == 20) for source, _ in ARCS]
    network = Network.from_indices(IDS, *zip(*ARCS, strict=True), directed=True, weights=weights)
    set_reference(study, network, "weighted.csv", coordinator)
    assert run(method="tim+", k=1, p="weights", samples=2000)["seeds"] == ["p20"]


def test_sampling_that_fans_out_to_workers_gives_the_same_answer(mapped, run, monkeypatch):
    body = {"method": "tim", "k": 3, "p": 0.5, "samples": 50_000}
    alone, sent, mapper = run(**body), [], jobs.mapper

    def counting(job):
        return lambda function, parts: sent.extend(parts) or mapper(job)(function, parts)

    monkeypatch.setattr("solver.sampling.collection._MAPPER_WORK", 10_000)
    monkeypatch.setattr(jobs, "mapper", counting)
    shared = run(**body)
    assert len(sent) > 1
    assert (shared["seeds"], shared["curve"]) == (alone["seeds"], alone["curve"])


def test_costs_come_as_values_or_as_a_file(mapped, run):
    body = {"method": "multicrit", "k": 3, "p": 1, "default_cost": 5, "budget": 10}
    as_values = run(**body, costs={"p00": 11})
    as_file = run("multipart", **body, costs_file=SimpleUploadedFile("c.csv", b"id,cost\np00,11"))
    assert as_values["seeds"] == as_file["seeds"] == ["p10", "p20"]
    assert as_file["details"]["at_least"] == 8


def test_observed_cascades_need_no_reference_network(run):
    file = SimpleUploadedFile("coupons.csv", COUPONS)
    found = run("multipart", method="inf-sample", k=2, cascades_file=file)
    assert (found["seeds"], found["people"]) == (["p03", "p25"], 30)
    assert run(method="inf-sample", k=1, cascades=[["p01", "p02"], ["p02"]])["seeds"] == ["p02"]


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ({"k": 31, "p": 1}, "room for 30"),
        ({"k": 1}, "(p)"),
        ({"p": 1}, "how many seeds"),
        ({"k": 1, "p": "NaN"}, "from 0 to 1"),
        ({"k": 1, "p": 1, "epsilon": 0}, "above 0"),
        ({"k": 1, "p": 1, "budjet": 5}, "no setting 'budjet'"),
        ({"k": 1, "p": 1, "budget": 5}, "goes with multicrit"),
        ({"k": 1, "p": 1, "method": "tim", "constraints": {"quota": 1}}, "Use the method auto"),
        ({"k": 1, "p": 1, "method": "probinf", "costs": {"p00": 1}, "budget": 5}, "no cost for"),
        ({"p": 1, "method": "eiva", "seeds": ["nobody"]}, "not on the roster"),
        ({"k": 1, "method": "inf-sample", "cascades": [["Asha Devi"]]}, "not on the roster"),
    ],
)
def test_a_bad_request_is_refused_and_starts_nothing(mapped, api, body, message):
    answer = api.post(f"/api/v1/studies/{mapped.pk}/seedings/", body)
    assert answer.status_code == 400
    assert message in answer.content.decode()
    assert not SeedingRun.objects.exists()


def test_a_run_too_large_fails_with_the_way_out_and_no_flags(mapped, run):
    found = run(method="borgs", k=2, p=1, epsilon=1e-4)
    assert found["status"] == "failed"
    assert found["error"].endswith("fix the number of samples.")


def test_a_waiting_run_can_be_cancelled_or_told_to_stop_with_what_it_has(
    mapped, api, run, settings
):
    settings.JOBS_RUN_INLINE = False
    url = f"/api/v1/studies/{mapped.pk}/seedings/"
    slow = run(method="tim", k=1, p=1)
    assert (slow["status"], slow["seeds"]) == ("queued", [])
    assert api.post(f"{url}{slow['id']}/stop/").status_code == 400
    api.post(f"/api/v1/jobs/{slow['job']}/cancel/")
    assert api.get(f"{url}{slow['id']}/").json()["status"] == "cancelled"
    anytime = run(method="borgs-anytime", k=2, p=1, seconds=600)
    assert api.post(f"{url}{anytime['id']}/stop/").status_code == 202
    job = jobs.run_now(SeedingRun.objects.get(pk=anytime["id"]).job)
    assert (job.result["details"]["stopped_by"], len(job.result["seeds"])) == ("request", 2)


def test_someone_who_withdraws_leaves_no_name_cost_or_cascade(mapped, run, browser_client):
    first = run(method="probinf", k=1, p=1, costs={"p00": 1}, default_cost=1, budget=1)
    run(method="inf-sample", k=1, cascades=[["p00", "p01"]])
    withdraw(person(mapped, "p00"), None)
    assert "p00" not in json.dumps([each.inputs for each in SeedingRun.objects.all()])
    for tail in ("", "seeds.csv"):
        page = browser_client.get(f"/studies/{mapped.pk}/seedings/{first['id']}/{tail}")
        assert "p00" in page.text
        assert "Person 00" not in page.text
    everyone = run(method="tim", k=29, p=1, samples=500)
    assert (everyone["people"], "p00" in everyone["seeds"]) == (29, False)


def test_a_duplicates_ties_and_coupons_count_for_the_person_kept(mapped, run):
    merge(person(mapped, "p20"), person(mapped, "p10"), None)
    assert run(method="eiva", p=1, seeds=["p20"])["spread"] == pytest.approx(7, rel=0.05)
    cascades = [["p20", "p01"], ["p10", "p02"], ["p03"]]
    assert run(method="inf-sample", k=1, cascades=cascades)["seeds"] == ["p10"]


def test_a_planner_reads_the_seeds_and_no_other_name_and_starts_nothing(
    mapped, run, client, django_user_model
):
    found = run(k=1, p=1, constraints={"excluded": ["p00"]})
    planner = django_user_model.objects.create_user("planner")
    url = f"/studies/{mapped.pk}/seedings/"
    calls = client_with(issue_token(user=planner))
    assert calls.get(f"/api/v1{url}{found['id']}/").status_code == 404
    mapped.memberships.create(user=planner, role=Role.PLANNER)
    client.force_login(planner, backend="django.contrib.auth.backends.ModelBackend")
    page = client.get(f"{url}{found['id']}/").text
    assert [id_ for id_ in IDS if f"Person {id_[1:]}" in page] == ["p10"]
    assert client.get(url).status_code == 200
    assert client.get(f"{url}new/").status_code == 403
    assert calls.post(f"/api/v1{url}", {"k": 30, "p": 1}).status_code == 403


def test_a_coordinator_sets_a_budget_mends_a_slip_and_downloads_the_seeds(page, mapped, tmp_path):
    costs = tmp_path / "costs.csv"
    costs.write_text("id,cost\np00,11\n")
    page.goto(f"/studies/{mapped.pk}/seedings/")
    page.get_by_text("For researchers").click()
    page.get_by_role("link", name="MultiCritMdelta").click()
    page.get_by_label("How strong a tie is").select_option("wc")
    assert page.get_by_label("Chance of passing it on").is_hidden()
    page.get_by_label("Cost of anyone not listed").fill("5")
    page.get_by_role("button", name="Run").click()
    assert "Costs need a budget" in page.get_by_role("alert").inner_text()
    page.get_by_label("Budget", exact=True).fill("10")
    page.get_by_label("Each person's cost").set_input_files(costs)
    page.get_by_role("button", name="Run").click()
    page.get_by_text("At least 8 people, with probability 70%.").wait_for()
    page.get_by_role("link", name="Change and run again").click()
    page.get_by_label("Budget", exact=True).fill("5")
    page.get_by_role("button", name="Run").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV", exact=True).click()
    rows = list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()))
    assert [(row["id"], row["name"], row["site"]) for row in rows] == [
        ("p10", "Person 10", "North")
    ]
