"""From a plan and its reports to the next people to interview."""

import random
from unittest.mock import Mock

import numpy as np
import pytest
from django.db import transaction

from solver.errors import InputError
from solver.survey import Design, draw_order, person_keys, traced_positions
from surveyplan.fieldwork.assignments import refresh
from surveyplan.fieldwork.assignments.progress import fieldwork_progress
from surveyplan.fieldwork.assignments.team import update_enumerator
from surveyplan.fieldwork.plans.opening import open_plan, top_up
from surveyplan.fieldwork.reports.survey import current_survey, survey_from
from surveyplan.fieldwork.review.merging import merge, undo_merge
from surveyplan.files import RosterRow
from surveyplan.models import Study
from surveyplan.studies.identity.withdrawal import withdraw
from surveyplan.studies.roster import import_roster
from surveyplan.studies.setup import create_study
from tests.field import IDS, PLAN, Field

DRAW = [IDS[at] for at in draw_order(PLAN["seed"], IDS)]


def ties(study):
    survey = current_survey(study)
    return sorted(
        (round_, survey.ids[respondent], survey.ids[contact])
        for round_, respondent, contact in zip(*survey.sketch().ties(), strict=True)
    )


def twin_of(study, coordinator, **settings):
    """The same roster in another study, stored in the opposite order."""
    twin = create_study(coordinator, "Twin", **settings)
    people = study.people.order_by("-number")
    import_roster(twin, [RosterRow(p.roster_id, p.name, p.site, {}) for p in people], None)
    return twin


def test_one_round_interviews_exactly_those_whom_the_coins_lead_to(study):
    Study.objects.update(ties="influencer")
    field = Field.open(Study.objects.get(), rounds=1, probe_probability=0.25)
    reached = DRAW[:4]
    for person in reached:
        contacts = field.contacts(person)
        key = person_keys(PLAN["seed"], [person])[0]
        for at in traced_positions(key, Design(1, 0.25), len(contacts)):
            reached += {contacts[at]} - set(reached)
    assert 4 < len(reached) < 30
    assert sorted(field.finish()) == sorted(reached)


@pytest.mark.parametrize("cap", [None, 3])
def test_the_order_of_reports_and_of_the_roster_leaves_the_sketch_alone(study, coordinator, cap):
    Field.open(study, cap=cap).finish()
    other = Field.open(twin_of(study, coordinator), cap=cap)
    chance = random.Random(1)
    while people := other.assignments():
        other.send(other.report(chance.choice(people)))
    assert ties(study) == ties(other.study) != []


def test_a_report_that_comes_before_it_is_asked_for_counts_once_it_is(study, coordinator):
    interviewed = Field.open(study).finish()
    other = Field.open(twin_of(study, coordinator))
    assert "flagged" in other.statuses(*map(other.report, reversed(interviewed)))
    assert other.assignments() == []
    assert ties(other.study) == ties(study)


def test_coins_mode_gives_the_same_sketch_from_fewer_names(study, coordinator):
    Field.open(study).finish()
    field = Field.open(twin_of(study, coordinator, mode="coins"))
    assert finish_by_coins(field)["unnamed"] > 0
    assert ties(field.study) == ties(study)


def finish_by_coins(field):
    seen = {"unnamed": 0, "follow_ups": 0}
    while listed := field.listed():
        for person, entry in listed.items():
            contacts = field.contacts(person)
            told = [c if at in entry["positions"] else None for at, c in enumerate(contacts)]
            seen["unnamed"] += told.count(None)
            seen["follow_ups"] += bool(entry["follow_up"])
            assert field.statuses(field.report(person, neighbours=told)) == ["accepted"]
    return seen


def test_a_top_up_issues_only_the_extra_work_and_ends_as_the_larger_plan_would(study, coordinator):
    field = Field.open(study, rounds=1, probe_probability=0.1)
    first = field.finish()
    top_up(study, None, rounds=2, probe_probability=0.2)
    extra = field.finish()
    whole = Field.open(twin_of(study, coordinator), rounds=2, probe_probability=0.2)
    assert extra
    assert sorted(first + extra) == sorted(whole.finish())
    assert ties(study) == ties(whole.study)


def test_a_top_up_in_coins_mode_goes_back_for_the_new_positions(study, coordinator):
    field = Field.open(twin_of(study, coordinator, mode="coins"), rounds=1, probe_probability=0.1)
    finish_by_coins(field)
    top_up(field.study, None, rounds=3, probe_probability=0.2)
    assert finish_by_coins(field)["follow_ups"] > 0
    Field.open(study).finish()
    assert ties(field.study) == ties(study)


def test_a_follow_up_that_is_refused_keeps_the_first_answers_and_is_not_asked_again(
    study, coordinator
):
    field = Field.open(twin_of(study, coordinator, mode="coins"), rounds=1, probe_probability=0.1)
    finish_by_coins(field)
    top_up(field.study, None, probe_probability=0.9)
    person, entry = next(item for item in field.listed().items() if item[1]["follow_up"])
    assert field.statuses(field.report(person, outcome="refused")) == ["accepted"]
    assert person not in field.assignments()
    kept = field.study.people.get(roster_id=person).report.contacts
    assert list(filter(None, kept)) == list(filter(None, entry["follow_up"]["neighbours"]))


def test_a_follow_up_leaves_open_the_positions_of_a_later_top_up(study, coordinator):
    field = Field.open(twin_of(study, coordinator, mode="coins"), rounds=1, probe_probability=0.1)
    finish_by_coins(field)
    top_up(field.study, None, probe_probability=0.4)
    fetched = {person: entry for person, entry in field.listed().items() if entry["follow_up"]}
    top_up(field.study, None, probe_probability=0.9)
    for person, entry in fetched.items():
        told = [
            c if at in entry["positions"] else None for at, c in enumerate(field.contacts(person))
        ]
        field.send(field.report(person, neighbours=told))
    finish_by_coins(field)
    Field.open(study, rounds=1, probe_probability=0.9).finish()
    assert ties(field.study) == ties(study)


def test_a_top_up_at_the_limit_is_refused_or_hands_out_work(study):
    field = Field.open(
        study, interview_limit=25, extra_waves=[{"kind": "random", "size": 30}], cap=3
    )
    assert len(field.finish()) == 25
    for more in ({"extra_waves": [{"kind": "random", "size": 2}]}, {"rounds": 9}):
        with pytest.raises(InputError, match="Raise the limit"):
            top_up(study, None, **more)
    top_up(study, None, interview_limit=28)
    assert len(field.finish()) == 3


def test_a_change_to_an_enumerator_undoes_no_other_made_meanwhile(field):
    stale = field.study.enumerators.get()
    update_enumerator(field.enumerator, None, active=False)
    update_enumerator(stale, None, name="Renamed")
    assert field.study.enumerators.values_list("name", "active").get() == ("Renamed", False)


def test_the_limit_is_never_exceeded_and_a_refusal_frees_a_place(study):
    field = Field.open(study, probe_probability=0.6, interview_limit=9)
    field.send(field.report(field.assignments()[0], outcome="refused"))
    interviewed, chance = 0, random.Random(2)
    while people := field.assignments():
        assert interviewed + len(people) <= 9
        field.send(field.report(chance.choice(people)))
        interviewed += 1
    assert interviewed == 9
    assert fieldwork_progress(study).beyond_limit > 0
    top_up(study, None, interview_limit=12)
    assert len(field.finish()) == 3


def test_someone_absent_is_visited_three_times_and_then_replaced_from_the_reserve(field):
    for absences in range(3):
        assert field.listed()[DRAW[0]]["absences"] == absences
        assert field.statuses(field.report(DRAW[0], outcome="absent")) == ["accepted"]
    assert set(field.assignments()) == set(DRAW[1:5])
    field.send(field.report(DRAW[4], outcome="moved_or_died"))
    assert set(field.assignments()) == {*DRAW[1:4], DRAW[5]}
    assert fieldwork_progress(field.study).no_response == 2


def test_a_stratified_sample_stays_in_proportion_when_people_are_replaced(study):
    field = Field.open(study, initial_nodes=6, stratify=True)
    for _ in range(4):
        listed = field.listed()
        assert sorted(entry["site"] for entry in listed.values()) == ["North"] * 3 + ["South"] * 3
        field.send(field.report(min(listed), outcome="refused"))


def test_an_extra_wave_follows_probe_and_stays_out_of_the_sketch(study, coordinator):
    small = {"initial_nodes": 2, "rounds": 1}
    plain = Field.open(twin_of(study, coordinator), **small)
    traced = plain.finish()
    waves = [{"kind": "most_named", "size": 3}, {"kind": "random", "size": 2}]
    interviewed = Field.open(study, extra_waves=waves, **small).finish()
    assert sorted(interviewed[:-5]) == sorted(traced)
    assert set(interviewed[-5:-2]) <= {c for person in traced for c in plain.contacts(person)}
    assert ties(study) == ties(plain.study)


def test_people_go_to_the_enumerator_of_their_site(study):
    north, south = (Field.join(study, site, [site]) for site in ("North", "South"))
    open_plan(study, None, **PLAN | {"initial_nodes": 30})
    assert sorted(north.assignments()) == IDS[:15]
    assert sorted(south.assignments()) == IDS[15:]


@pytest.mark.parametrize(("team", "shares"), [(2, [15, 15]), (3, [7, 8, 15])])
def test_enumerators_for_any_site_share_the_work_by_site(study, team, shares):
    open_plan(study, None, **PLAN | {"initial_nodes": 30})
    lists = [field.listed() for field in [Field.join(study, f"E{at}") for at in range(team)]]
    assert sorted(map(len, lists)) == shares
    assert sorted(person for listed in lists for person in listed) == IDS
    assert all(len({entry["site"] for entry in listed.values()}) == 1 for listed in lists)


def test_a_site_that_no_one_covers_waits_in_plain_sight(study):
    north = Field.join(study, "North", ["North"])
    open_plan(study, None, **PLAN | {"initial_nodes": 30})
    assert len(north.assignments()) == 15
    assert fieldwork_progress(study).unassigned == 15


def test_the_work_of_an_enumerator_who_leaves_goes_to_the_others(field):
    people = field.assignments()
    other = Field.join(field.study, "Enumerator 2")
    assert other.assignments() == []
    update_enumerator(field.enumerator, None, active=False)
    assert other.assignments() == people
    assert field.phone.get("/api/v1/assignments/").status_code == 401


def test_paging_skips_no_one_while_reports_come_in(study, monkeypatch):
    monkeypatch.setattr("api.paging.Pages.page_size", 7)
    field = Field.open(study, initial_nodes=30)
    seen, url = [], "/api/v1/assignments/"
    while url:
        page = field.phone.get(url).json()
        seen += [entry["person"] for entry in page["results"]]
        field.send(*(field.report(entry["person"]) for entry in page["results"]))
        url = page["next"]
    assert sorted(seen) == IDS


def test_correcting_and_extending_the_roster_leaves_the_plan_alone(study, coordinator):
    plain = Field.open(twin_of(study, coordinator), stratify=True)
    field = Field.open(study, stratify=True)
    rows = [RosterRow(f"a{at}", "", "East", {}) for at in range(20)]
    change = import_roster(study, [*rows, RosterRow("p03", "Renamed", "South", {})], None)
    assert (change.people, change.added, change.changed) == (50, 20, 1)
    assert sorted(field.finish()) == sorted(plain.finish())


def same(one, other):
    arrays = ("keys", "sites", "initial", "ineligible")
    lists = [[s.answers.contacts(at).tolist() for at in range(len(s.ids))] for s in (one, other)]
    return (
        one.ids == other.ids
        and lists[0] == lists[1]
        and np.array_equal(one.answers.states, other.answers.states)
        and all(np.array_equal(getattr(one, name), getattr(other, name)) for name in arrays)
    )


def test_a_survey_is_rebuilt_from_its_inputs_after_fieldwork_has_moved_on(field):
    first, second = field.assignments()[:2]
    field.send(field.report(first), field.report(second, outcome="refused"))
    then = current_survey(field.study)
    field.finish()
    import_roster(field.study, [RosterRow("p01", "", "East", {}), RosterRow("x", "", "", {})], None)
    assert same(survey_from(field.study, then.inputs()), then)
    assert not same(current_survey(field.study), then)


@pytest.mark.django_db(transaction=True)
def test_the_survey_kept_in_memory_matches_one_read_afresh_after_every_change(field):

    study, people = field.study, field.study.people
    first, second, third = field.assignments()[:3]
    added = [{"id": "new", "name": "Newcomer"}]
    changes = [
        lambda: field.send(field.report(first, neighbours=["late", "p05"])),
        lambda: import_roster(study, [RosterRow("late", "", "East", {})], None),
        lambda: field.send(field.report(second, neighbours=["new"], added=added)),
        lambda: merge(people.get(roster_id="new"), people.get(roster_id="p07"), None),
        lambda: undo_merge(people.get(roster_id="new"), None),
        lambda: field.send(field.report(third, outcome="refused")),
        lambda: withdraw(people.get(roster_id="p05"), None),
        field.finish,
    ]
    for change in changes:
        before = current_survey(study)
        change()
        kept = current_survey(study)
        with transaction.atomic():
            assert same(kept, current_survey(study))
        assert not same(kept, before)


@pytest.mark.parametrize("limit", [None, 14])
def test_waves_that_trace_nobody_hand_out_the_same_with_few_replays(
    study, coordinator, monkeypatch, limit
):
    def lists_in(study):
        waves = [{"kind": "random", "size": 4}] * 2
        field = Field.open(study, cap=2, initial_nodes=8, extra_waves=waves, interview_limit=limit)
        lists, refusal = [], None
        while people := sorted(field.assignments()):
            lists.append(people)
            if len(lists) == 2:
                field.send(refusal := field.report(people[0], outcome="refused"))
            elif len(lists) == 4:
                field.send(field.report(refusal["person"], supersedes=refusal["uuid"]))
            else:
                field.send(field.report(people[0]))
        return lists

    replay = Mock(wraps=refresh.replay_and_write)
    monkeypatch.setattr(refresh, "replay_and_write", replay)
    lists = lists_in(study)
    # At the start, after the refusal and its correction, and at the end of each wave.
    assert replay.call_count == 6
    monkeypatch.setattr(refresh, "changes_nothing", lambda *_: False)
    assert lists_in(twin_of(study, coordinator)) == lists
