import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from surveyplan.fieldwork.assignments.team import add_enumerator
from surveyplan.files import RosterRow
from surveyplan.studies.reference import set_reference
from surveyplan.studies.roster import import_roster
from surveyplan.studies.setup import create_study
from surveyplan.studies.tokens import issue_token
from tests.field import IDS, Field, village

ASKED = {"interviews": 12, "k": 2, "p": 0.1}


def url(study):
    return f"/api/v1/studies/{study.pk}/proposals/"


def proposed(api, study, body, **options):
    started = api.post(url(study), ASKED | body, **options)
    assert started.status_code == 202, started.content
    answer = api.get(f"{url(study)}{started.json()['id']}/").json()
    assert answer["status"] == "done", answer["error"]
    return answer["proposal"]


def test_the_proposed_plan_opens_fieldwork_that_takes_the_interviews_foretold(api, study):
    set_reference(study, village(), "census", None)
    proposal = proposed(api, study, {"p_high": 0.3, "way": "waves"})
    assert "own network" in proposal["words"]["basis"]
    enumerator = add_enumerator(study, "Enumerator")
    opened = api.post(f"/api/v1/studies/{study.pk}/plan/", proposal["plan"] | {"seed": 1})
    assert opened.json()["probe_probability"] == 0.3
    field = Field(study, village(), enumerator, issue_token(enumerator=enumerator))
    assert proposal["interviews"]["low"] <= len(field.finish()) <= proposal["interviews"]["high"]


def test_a_number_of_people_is_foretold_only_from_a_real_network(api, browser_client, study):
    def page(body):
        job = api.post(url(study), ASKED | body).json()["id"]
        reach = api.get(f"{url(study)}{job}/").json()["proposal"]["reach"]
        text = browser_client.get(reverse("proposal", args=[study.pk, job])).content.decode()
        ours, best = (reach[method]["mean"] for method in ("recommended", "full_information"))
        return ours, best, " ".join(text.split())

    ours, best, text = page({"contacts": 4})
    assert f"About {ours / best:.0%}" in text and "people reached" not in text.lower()
    set_reference(study, village(), "census", None)
    ours, _, text = page({})
    assert f"reach about {ours:.0f} people" in text


def test_a_similar_network_can_be_uploaded_and_its_ids_are_not_kept(api, study):
    rows = "".join(f"stranger{i},stranger{(i + 1) % 12}\n" for i in range(12))
    file = SimpleUploadedFile("similar.csv", f"source,target\n{rows}".encode())
    proposal = proposed(api, study, {"file": file}, format="multipart")
    assert "a network of 12 people" in proposal["words"]["basis"]
    assert "stranger" not in str(study.jobs.values().get())


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({}, "rough number of contacts"),
        ({"contacts": 30}, "below 30"),
        ({"contacts": 4, "k": 31}, "roster of 30"),
        ({"contacts": 4, "p_high": 0.05}, "between the lowest and the highest"),
        ({"contacts": 4, "population": 20}, "from the 30 on the roster"),
        ({"contacts": 4, "population": 90, "way": "offline"}, "choose rolling"),
        ({"contacts": 4, "answers": "given"}, "file of who named whom"),
        ({"contacts": 4, "model": "threshold"}, "takes no p"),
        ({"contacts": 4, "cost_seed": 1}, "value of reaching one person"),
    ],
)
def test_bad_input_is_refused_before_a_job_starts(api, study, body, words):
    answer = api.post(url(study), ASKED | body)
    assert answer.status_code == 400
    assert words in answer.json()["detail"]
    assert not study.jobs.exists()


@pytest.mark.parametrize(("way", "stages"), [(None, 1), ("offline", 1), ("two_visits", 2)])
def test_it_rehearses_the_way_that_the_team_works(api, study, way, stages):
    proposal = proposed(api, study, {"contacts": 4, "way": way})
    assert (proposal["waves"]["high"], proposal["trips"]["high"]) == (stages, 2 * stages)
    assert proposal["rehearsed_on"]["answers"] == "typical"
    opened = api.post(f"/api/v1/studies/{study.pk}/plan/", proposal["plan"])
    assert opened.json()["way"] == (way or "rolling")


def test_with_no_list_the_budget_is_not_cut_to_the_people_at_hand(api, coordinator):
    study = create_study(coordinator, "No list")
    import_roster(study, [RosterRow(f"start{i}", "", "", {}) for i in range(6)], None)
    body = {"interviews": 100, "k": 10, "contacts": 8}
    assert "how many people there are in all" in api.post(url(study), ASKED | body).json()["detail"]
    proposal = proposed(api, study, body | {"population": 300})
    assert (proposal["plan"]["initial_nodes"], proposal["plan"]["interview_limit"]) == (6, 100)
    assert proposal["interviews"]["mean"] > 90
    assert "cannot start from people drawn at random" in proposal["words"]["no_list"]
    opened = api.post(f"/api/v1/studies/{study.pk}/plan/", proposal["plan"]).json()
    assert (opened["population"], opened["interview_limit"]) == (300, 100)


def test_respondents_can_give_just_their_own_names_while_it_spreads_both_ways(api, study):
    def reach(answers):
        """p00 names everyone and is named by nobody, so only their own interview shows it."""
        rows = "".join(f"p00,{who}\n" for who in IDS[1:])
        file = SimpleUploadedFile("said.csv", f"source,target\n{rows}".encode())
        body = {"file": file, "answers": answers, "interviews": 4, "k": 1, "p": 1 / 3}
        proposal = proposed(api, study, body, format="multipart")
        assert proposal["rehearsed_on"] == {"basis": "own", "like": 0, "answers": answers}
        assert proposal["reach"]["full_information"]["mean"] == pytest.approx(1 + 29 / 3, rel=0.05)
        return proposal["reach"]["most_named"]["mean"]

    assert reach("given") < 0.6 * reach("complete")
    assert "p00" not in str(list(study.jobs.values("params")))
