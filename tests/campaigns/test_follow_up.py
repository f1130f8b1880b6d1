import json

import networkx as nx
import pytest

from surveyplan.campaigns.results_page import section
from surveyplan.campaigns.tables import invitations_table, outcomes_table
from surveyplan.fieldwork.review.merging import merge, undo_merge
from surveyplan.models import Study
from surveyplan.models.campaigns import Campaign, FollowUp, Observation
from surveyplan.models.visits import VisitReport
from surveyplan.studies.identity.withdrawal import withdraw
from surveyplan.studies.life import delete_study
from tests.campaigns.programme import ACCEPTS, ADOPTED, UNAWARE, Programme, body
from tests.field import IDS


def others(programme):
    return [who for who in IDS if who not in programme.recommended]


def distances(programme):
    """From the reports as they were sent."""
    graph = nx.Graph()
    for sent in programme.study.reports.values_list("payload", flat=True):
        graph.add_edges_from((sent["person"], who) for who in sent["neighbours"])
    graph.add_nodes_from(IDS)
    found = nx.multi_source_dijkstra_path_length(graph, programme.recommended)
    return {who: min(found.get(who, 3), 3) for who in others(programme)}


def test_there_is_nothing_to_follow_up_before_a_seed_accepts(programme):
    assert "No seed has accepted" in programme.post("follow-ups/", 400, size=5)["detail"]


def test_asking_everyone_gives_adoption_exactly_by_site_and_by_distance(delivered):
    follow_up, seed = delivered.sample(1000), delivered.recommended[0]
    assert sorted(delivered.visits()) == others(delivered)
    assert "under way" in delivered.post("follow-ups/", 400, size=5)["detail"]
    adopters, steps = others(delivered)[:9], distances(delivered)
    told = {adopters[0]: {"heard_from": seed}, adopters[1]: {"heard_from": adopters[0]}}
    delivered.answer_all(lambda who: ADOPTED | told.get(who, {}) if who in adopters else UNAWARE)
    found = delivered.get(follow_up)
    third = pytest.approx(1 / 3)
    assert found["everyone"]["adopted"] == {
        "value": third,
        "low": third,
        "high": third,
        "asked": 27,
    }
    assert found["heard_from"] == pytest.approx({"seed": 1 / 9, "other": 1 / 9, "no_one": 7 / 9})
    groups = {row["site"]: row for row in found["by_site"]}
    groups |= {row["steps"]: row for row in found["by_distance"]}
    members = {"North": IDS[:15], "South": IDS[15:]}
    members |= {far: [who for who in steps if steps[who] == far] for far in set(steps.values())}
    assert groups.keys() == members.keys()
    for key, people in members.items():
        took_up = [who in adopters for who in people if who in steps]
        assert groups[key]["people"] == len(took_up)
        assert groups[key]["adopted"]["value"] == pytest.approx(sum(took_up) / len(took_up))
        forecast = [IDS.index(who) / 1000 for who in people if who in steps]
        assert groups[key]["forecast"] == pytest.approx(sum(forecast) / len(forecast), rel=0.01)


def test_a_sample_is_weighted_back_to_everyone(delivered):
    follow_up, steps = delivered.sample(8), distances(delivered)
    delivered.answer(next(iter(delivered.visits())), outcome="refused")
    delivered.answer_all(lambda who: ADOPTED if steps[who] == 1 else UNAWARE)
    adopted = delivered.get(follow_up)["everyone"]["adopted"]
    assert adopted["value"] == pytest.approx(list(steps.values()).count(1) / 27)
    assert (adopted["asked"], adopted["low"] < adopted["value"] < adopted["high"]) == (7, True)


def test_only_the_trained_count_as_seeds_once_training_is_recorded(delivered):
    delivered.mark("trained", *delivered.recommended[:2])
    follow_up = delivered.sample(1000)
    assert delivered.recommended[2] in delivered.visits()
    delivered.post(follow_up + "close/", 204)
    assert delivered.visits() == {}
    delivered.run("rounds/", more=1)
    delivered.answer_all(lambda who: ACCEPTS | {"trained": "yes"})
    found = delivered.get(follow_up)
    assert (found["everyone"]["seeds"], found["same_seeds"]) == (2, False)
    assert "No one has answered" in delivered.post(follow_up + "learn/", 400)["detail"]


def test_those_who_had_it_already_count_as_seeds(field, api):
    field.finish()
    programme = Programme.given(field, api, ["p00"], already_seeded=["p07"]).start()
    programme.answer_all(lambda who: ACCEPTS)
    assert programme.get(programme.sample(1000))["everyone"]["seeds"] == 2
    assert "p07" not in programme.visits()


def test_records_are_read_with_unknowns_or_as_a_list_of_adopters(delivered):
    a, b, c, d = others(delivered)[:4]
    text = (
        f"ID;Adopted;Shop\n{a};Yes;x\n{b};0;x\n{c};NA;x\n{d};;x\n{delivered.recommended[0]};1;x\n"
    )
    stored = delivered.upload(text)
    assert "Shop" in stored["warnings"][0]
    found = delivered.get(f"follow-ups/{stored['id']}/")
    assert (found["answered"], found["everyone"]["adopted"]["value"]) == (2, 0.5)
    assert found["unrepresented"] == sum(who in IDS[15:] for who in others(delivered))
    listed = delivered.records(f"id\n{a}\n{b}\n{c}\n", only_adopters=True)
    assert delivered.get(listed)["everyone"]["adopted"]["value"] == pytest.approx(3 / 27)
    delivered.post(listed + "close/", 204)
    assert [each["id"] for each in delivered.get("follow-ups/")] == [stored["id"]]


def test_records_that_could_be_misread_are_refused_whole(delivered):
    a, b = others(delivered)[:2]
    for text, words in {
        f"id,adopted\n{a},1\nP99,0\n": "row 3: “P99” is not in the roster",
        f"id,adopted\n{a},1\n{b},2\n": "row 3, column “adopted”: “2” is neither yes nor no",
        f"id,adopted\n{a},1\n{a},0\n": "also stands in row 2",
        f"id,bought\n{a},1\n{b},0\n": "no column “adopted”",
        f"id,adopted\n{a},1\n{b},1\n": "If it lists only adopters",
        f"id,adopted\n{a},\n": "does not say of anyone",
    }.items():
        assert words in delivered.upload(text, 400)["detail"]
    assert not FollowUp.objects.exists()


def test_answers_stay_with_whoever_gave_them_through_merges_and_withdrawal(delivered, coordinator):
    a, b, c = (delivered.study.people.get(roster_id=who) for who in others(delivered)[:3])
    sample = delivered.sample(1000)
    answers = {b.roster_id: ADOPTED, c.roster_id: ADOPTED | {"heard_from": b.roster_id}}
    delivered.answer_all(lambda who: answers.get(who, UNAWARE))
    records = delivered.records(f"id\n{b.roster_id}\n{c.roster_id}\n", only_adopters=True)

    def adopters():
        header, rows = outcomes_table(delivered.study)
        table = [dict(zip(header, row, strict=True)) for row in rows]
        assert [delivered.get(each)["answered"] for each in (sample, records)] == [
            len(rows) / 2 - 3
        ] * 2
        return [(row["id"], row["heard_from"]) for row in table if row["adopted"] == 1]

    before = [(b.roster_id, ""), (c.roster_id, b.roster_id), (b.roster_id, ""), (c.roster_id, "")]
    assert adopters() == before
    merge(b, a, coordinator)
    assert adopters() == [
        tuple(cell.replace(b.roster_id, a.roster_id) for cell in r) for r in before
    ]
    undo_merge(b, coordinator)
    assert adopters() == before
    withdraw(b, coordinator)
    assert adopters() == [(c.roster_id, "")] * 2
    assert "yes" not in json.dumps(list(Observation.objects.filter(person=b).values()))


def test_a_planner_is_shown_no_share_that_gives_an_answer_away(delivered, planner):
    a, b = others(delivered)[:2]
    follow_up = delivered.records(f"id,adopted\n{a},1\n{b},0\n")
    seen = body(planner.get(f"/api/v1{delivered.page(follow_up)}"))
    groups = [seen["everyone"], *seen["by_site"], *seen["by_distance"]]
    assert [group["adopted"] for group in groups] == [None] * len(groups)
    assert "50%" not in planner.get(delivered.page(follow_up)).text
    analysis = delivered.study.analyses.get()
    for role, is_shown in (("planner", False), ("coordinator", True)):
        analysis.study.role = role
        assert ("50%" in section(analysis)) == is_shown


def test_the_invitations_export_says_who_replaced_whom(programme):
    first = programme.recommended[0]
    programme.mark("dropped_out", first)
    programme.run("rounds/")
    header, rows = invitations_table(programme.study)
    table = [dict(zip(header, row, strict=True)) for row in rows]
    assert [row["state"] for row in table] == ["dropped_out", "invited", "invited", "invited"]
    assert [row["replaces"] for row in table] == ["", "", "", first]


def test_deleting_the_study_leaves_nothing_of_its_campaign(delivered):
    delivered.sample(3)
    delivered.answer_all(lambda who: ADOPTED)
    Study.objects.update(state="closed")
    delete_study(delivered.study, delivered.study.name, None)
    assert not any(table.objects.exists() for table in (Campaign, Observation, VisitReport))
