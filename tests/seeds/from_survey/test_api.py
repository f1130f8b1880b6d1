import pytest
from django.contrib.auth.models import User

import solver
from surveyplan.models import Membership, Role
from surveyplan.studies.reference import set_reference
from surveyplan.studies.tokens import issue_token
from tests.field import IDS, Field, client_with


def url(study, *more):
    return "/".join([f"/api/v1/studies/{study.pk}/analyses", *more, ""])


def analysed(api, study, **body):
    started = api.post(url(study), {"k": 3, "p": 0.2, "seed": 1} | body)
    assert started.status_code == 202, started.content
    answer = api.get(url(study, started.json()["id"])).json()
    assert answer["status"] == "done", answer["error"]
    return answer


def test_without_a_reference_there_is_no_full_information_and_it_says_so(api, field):
    interviewed = field.finish()
    answer = analysed(api, field.study, p=0.1)
    assert set(answer["seeds"]) == {"recommended", "seed"}
    assert all(len(set(seeds) & set(IDS)) == 3 for seeds in answer["seeds"].values())
    assert answer["scores"] is None
    assert any("No reference network" in note for note in answer["notes"])
    assert answer["fieldwork"]["interviews"] == len(interviewed)
    assert answer["fieldwork"]["complete"]


def test_with_a_reference_every_method_is_scored_on_it(api, field):
    field.finish()
    set_reference(field.study, field.network, "census", None)
    answer = analysed(api, field.study)
    assert set(answer["scores"]) == {"recommended", "seed", "full_information", "random", "one_hop"}
    assert "p00" in answer["seeds"]["full_information"]
    for method in ("recommended", "seed", "full_information"):
        truth = solver.spread(field.network, answer["seeds"][method], 0.2, runs=40_000, seed=99)
        assert answer["scores"][method]["mean"] == pytest.approx(truth.mean, rel=0.03)
    assert answer["scores"]["random"]["share"] < 1


def test_a_p_above_the_probe_probability_is_refused_with_the_way_out(api, field):
    answer = api.post(url(field.study), {"k": 3, "p": 0.21})
    assert answer.status_code == 400
    assert "Theorem 3.10" in answer.json()["detail"]
    assert "Top up" in answer.json()["detail"]
    assert not field.study.analyses.exists()


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ({"k": 31}, "room for 30"),
        ({"k": 0}, "k:"),
        ({"p": 0}, "above 0"),
        ({"constraints": {"excluded": ["nobody"]}}, "not on the roster"),
        ({"constraints": {"quota": 1}}, "room for 2"),
        ({"constraints": {"site_quotas": {"East": 1}}}, "nobody is in that site"),
        ({"constraints": {"weight_column": "gender"}}, "not a number"),
        ({"constraints": {"weight_column": "gender", "weight_value": "X"}}, "Nobody has"),
    ],
)
def test_bad_input_is_refused_before_a_job_starts(api, field, body, words):
    answer = api.post(url(field.study), {"k": 3, "p": 0.1} | body)
    assert answer.status_code == 400
    assert words in answer.json()["detail"]


def test_there_is_no_analysis_before_there_is_a_plan(api, study):
    assert api.post(url(study), {"k": 3, "p": 0.1}).status_code == 400


def test_in_mid_fieldwork_it_says_how_incomplete_it_is_and_passes_over_those_who_refused(
    api, field
):
    assert "Nobody has been interviewed" in analysed(api, field.study)["notes"][0]
    first, second, *_ = field.assignments()
    field.send(field.report(first), field.report(second, outcome="refused"))
    still_open = len(field.assignments())
    answer = analysed(api, field.study, k=29)
    assert answer["fieldwork"]["still_needed"] == still_open > 0
    assert answer["fieldwork"]["response_rate"] == 0.5
    assert not answer["fieldwork"]["complete"]
    assert all(second not in seeds for seeds in answer["seeds"].values())


def test_components_that_the_cap_cut_are_counted(api, study):
    Field.open(study, cap=2, probe_probability=0.9).finish()
    answer = analysed(api, study)
    assert answer["fieldwork"]["cut_components"] > 0
    assert any("The cap cut" in note for note in answer["notes"])


def test_constraints_bind_the_seeds_and_their_stand_ins(api, study):
    Field.open(study, initial_nodes=30).finish()
    limits = {
        "excluded": ["p05"],
        "already_seeded": ["p00"],
        "quota": 3,
        "site_quotas": {"North": 1},
    }
    answer = analysed(api, study, k=4, constraints=limits)
    seeds = answer["seeds"]["recommended"]
    assert sum(who < "p15" for who in seeds) == 1
    assert not {"p00", "p05"} & {*seeds, *answer["seeds"]["seed"], *answer["stand_ins"]}


def test_weights_from_a_roster_column_steer_the_seeds(api, study):
    Field.open(study, initial_nodes=30).finish()
    limits = {"weight_column": "household", "weight_value": "H7"}
    seeds = analysed(api, study, constraints=limits)["seeds"]["recommended"]
    assert sorted(seeds) == ["p21", "p22", "p23"]


def test_an_analysis_is_reproduced_from_its_record_after_the_study_has_moved_on(api, field):
    field.send(*map(field.report, field.assignments()))
    first = analysed(api, field.study, seed=None)
    field.finish()
    set_reference(field.study, field.network, "census", None)
    started = api.post(url(field.study, first["id"], "reproduce"))
    again = api.get(url(field.study, started.json()["id"])).json()
    assert again["matches_original"]
    for part in ("seeds", "fieldwork", "scores", "forecast", "seed"):
        assert again[part] == first[part]
    assert analysed(api, field.study)["fieldwork"] != first["fieldwork"]


def test_a_planner_reads_but_cannot_start_and_an_outsider_finds_nothing(api, field):
    one = url(field.study, analysed(api, field.study)["id"])
    user = User.objects.create_user("other")
    other = client_with(issue_token(user=user))
    assert other.get(one).status_code == field.phone.get(one).status_code == 404
    Membership.objects.create(study=field.study, user=user, role=Role.PLANNER)
    assert other.get(one).status_code == other.get(url(field.study)).status_code == 200
    assert other.post(url(field.study), {"k": 3, "p": 0.1}).status_code == 403
    assert other.post(one + "reproduce/").status_code == 403
