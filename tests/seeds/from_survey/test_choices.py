"""A range for p, reinforcement, groups, answers as columns, and the seeds that come next."""

import pytest

import solver
from surveyplan.fieldwork.review.merging import merge
from surveyplan.seeds.from_survey.continuing import forecast_by_site, next_seeds
from surveyplan.studies.questions.questionnaire import set_questionnaire
from surveyplan.studies.reference import set_reference
from tests.field import IDS, Field
from tests.seeds.from_survey.test_api import analysed, url


@pytest.fixture
def census(study):
    field = Field.open(study, initial_nodes=30)
    field.finish()
    return field


def test_a_range_is_the_planners_unless_given_and_the_headline_says_what_it_assumes(
    api, census, browser_client
):
    study = census.study
    assert analysed(api, study)["p_low"] is None
    brief = {"interviews": 5, "k": 1, "p": 0.1, "p_low": 0.04, "p_high": 0.15, "contacts": 3}
    api.post(f"/api/v1/studies/{study.pk}/proposals/", brief)
    answer = analysed(api, study, p=0.2)
    assert (answer["p_low"], answer["p_high"]) == (0.04, 0.2)
    low = answer["forecast_at_low"]
    truth = solver.spread(census.network, answer["seeds"]["recommended"], 0.04).mean
    assert low["low"] <= truth * 1.02 < answer["forecast"]["low"]
    page = browser_client.get(f"/studies/{study.pk}/analyses/{answer['id']}/").text
    assert "if the chance is 4%, your lowest" in page
    assert f"plan on {int(low['at_least'])}: even at your lowest" in page
    assert analysed(api, study, p=0.2, p_low=0.2)["p_low"] is None
    form = browser_client.get(f"/studies/{study.pk}/analyses/new/?p=0.12&p_high=0.18").context[
        "form"
    ]
    assert [form[name].value() for name in ("p", "p_low", "p_high")] == ["0.12", None, "0.18"]


def test_reinforcement_needs_no_p_and_is_scored_as_such(api, census, browser_client):
    study = census.study
    set_reference(study, census.network, "census", None)
    # The form sends its hidden fields for p too.
    form = {"k": 2, "model": "threshold", "p": 0.1, "p_low": 0.05}
    page = browser_client.post(f"/studies/{study.pk}/analyses/new/", form, follow=True)
    assert "if people need about two contacts" in page.text
    answer = api.get(url(study, str(study.analyses.get().pk))).json()
    truth = solver.spread(census.network, answer["seeds"]["recommended"], model="threshold").mean
    assert answer["scores"]["recommended"]["mean"] == pytest.approx(truth, rel=0.04)
    assert (
        answer["scores"]["recommended"]["share"] > 0.85 > 1.3 * answer["scores"]["random"]["share"]
    )
    assert (answer["p"], answer["across_p"]) == (None, [])
    assert all(answer["stand_ins"])
    assert "takes no p" in api.post(url(study), form).json()["detail"]


def test_no_group_is_left_out_and_the_cost_is_given(api, study, browser_client):
    field = Field.open(study, initial_nodes=30)
    clique = [(a, b) for a in range(15) for b in range(a) if a % 3 == b % 3]
    field.network = solver.Network.from_indices(IDS, *zip(*clique, (20, 21), strict=True))
    field.finish()
    free = analysed(api, study)["seeds"]["recommended"]
    fair = analysed(api, study, constraints={"fair_column": "site"})
    seeds = fair["seeds"]["recommended"]
    assert max(free) < "p15" <= max(seeds)
    cost = (
        1
        - solver.spread(field.network, seeds, 0.2).mean
        / solver.spread(field.network, free, 0.2).mean
    )
    assert fair["fairness"] == {
        "swapped": 2,
        "met": True,
        "left_out": [],
        "cost": pytest.approx(cost, abs=0.06),
    }
    page = browser_client.get(f"/studies/{study.pk}/analyses/{fair['id']}/").text
    assert f"costs about {fair['fairness']['cost']:.0%} of the reach" in page
    refused = api.post(url(study), {"k": 1, "p": 0.1, "constraints": {"fair_column": "household"}})
    assert "groups of five or more" in refused.json()["detail"]


def test_an_answer_serves_like_a_column(api, study, browser_client):
    choices = [{"id": word, "text": {"en": word}} for word in ("yes", "no")]
    radio = {"id": "radio", "type": "one", "text": {"en": "Own a radio?"}, "choices": choices}
    set_questionnaire(
        study, study.questionnaire | {"questions": [*study.questionnaire["questions"], radio]}, None
    )
    field = Field.open(study, initial_nodes=30)
    field.send(
        *(field.report(who, values={"radio": "yes" if who > "p24" else "no"}) for who in IDS)
    )
    answer = analysed(
        api, study, p=0.05, constraints={"weight_column": "answer:radio", "weight_value": "yes"}
    )
    assert min(answer["seeds"]["recommended"]) > "p24"
    page = browser_client.get(f"/studies/{study.pk}/analyses/{answer['id']}/?column=answer:radio")
    ((table, rows),) = page.context["groups"]
    assert table["title"] == "Own a radio?"
    assert [(row["label"], row["people"]) for row in rows] == [("no", 25), ("yes", 5)]


@pytest.mark.parametrize("limit", ["excluded", "already_seeded"])
def test_a_limit_under_a_duplicates_id_binds_the_person_kept(api, census, limit):
    study = census.study
    merge(study.people.get(roster_id="p17"), study.people.get(roster_id="p00"), None)
    answer = analysed(api, study, k=28, constraints={limit: ["p17"]})
    assert not {"p00", "p17"} & {*answer["seeds"]["recommended"], *answer["seeds"]["seed"]}
    assert (answer["fieldwork"]["people"], answer["fieldwork"]["interviews"]) == (29, 29)


def test_fieldwork_is_not_called_complete_while_a_wave_is_due(api, study):
    field = Field.open(study, cap=2, extra_waves=[{"kind": "random", "size": 3}])
    field.send(*map(field.report, field.assignments()))
    work = analysed(api, study)["fieldwork"]
    assert (work["complete"], work["still_needed"]) == (False, 3)


def test_the_next_seeds_allow_for_who_accepted_and_who_dropped_out(api, census):
    analysis = census.study.analyses.get(
        pk=analysed(api, census.study, constraints={"quota": 2})["id"]
    )
    assert next_seeds(analysis, 1) == ["p00"]
    more = next_seeds(analysis, 9, accepted=["p05", "p06", "p20"], excluded=["p25"])
    assert len(more) == 1
    assert more[0] >= "p15"
    assert more[0] not in ("p20", "p25")
    assert max(next_seeds(analysis, 9, sites=["North"])) < "p15"
    assert len(next_seeds(analysis, 9, sites={"South": 3})) == 3
    assert next_seeds(analysis, 1, sites=[]) == []


def test_the_forecast_by_site_is_for_any_seeds(api, census):
    analysis = census.study.analyses.get(pk=analysed(api, census.study)["id"])
    for seeds in (None, ["p22", "p23"]):
        found = forecast_by_site(analysis, seeds)
        chosen = seeds or analysis.job.result["seeds"]["recommended"]
        truth = solver.spread(census.network, chosen, 0.2, chances=True).chances
        assert found["sites"] == {
            "North": {"people": 15, "reached": pytest.approx(truth[:15].sum(), abs=0.7)},
            "South": {"people": 15, "reached": pytest.approx(truth[15:].sum(), abs=0.7)},
        }


@pytest.mark.parametrize("population", [None, 90])
def test_a_plan_run_site_by_site_is_analysed_and_one_with_no_list_gives_only_a_floor(
    api, study, population
):
    Field.open(
        study, way="rolling", initial_nodes=30, interview_limit=30, cap=2, population=population
    ).finish()
    answer = analysed(api, study)
    assert "p00" in answer["seeds"]["recommended"]
    assert (answer["forecast"]["expected"] is None) == bool(population)
    assert any("people at hand" in note for note in answer["notes"]) == bool(population)
