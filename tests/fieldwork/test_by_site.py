"""Plans in which each site works at its own pace."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import numpy as np
import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from solver import survey
from solver.errors import InputError
from solver.survey.ways import run_plan
from surveyplan.fieldwork.assignments import team
from surveyplan.fieldwork.assignments.progress import fieldwork_complete
from surveyplan.fieldwork.assignments.refresh import start_next_wave
from surveyplan.fieldwork.plans.opening import open_plan, top_up
from surveyplan.fieldwork.plans.shares import add_site, site_shares, stop_site
from surveyplan.fieldwork.reports.survey import current_survey
from surveyplan.fieldwork.review import corrections
from surveyplan.files import RosterRow
from surveyplan.models import Study
from surveyplan.studies.roster import import_roster
from surveyplan.studies.tokens import issue_token, revoke_token
from tests.field import IDS, Field, client_with, village
from tests.solver.survey.test_leads import by_hand

PLAN = {"initial_nodes": 6, "rounds": 3, "probe_probability": 0.2, "cap": 2, "seed": 7}
SITES = ["North"] * 15 + ["South"] * 15


def begin(study, way="rolling", sites=("North", "South"), **plan):
    fields = [Field.join(study, f"E{at}", [site]) for at, site in enumerate(sites)]
    open_plan(study, None, way=way, **PLAN | {"interview_limit": 20} | plan)
    return fields


def sizes(study):
    return {site: share.size for site, share in site_shares(study).items()}


def work_offline(field, refusing=()):
    """One sync, then the whole allowance by the stated rule. Returns the reports."""
    (state,) = field.phone.get("/api/v1/allowances/").json()["results"]
    to_do, left, reports = field.assignments(), state["left"], []
    while to_do or (left and (to_do := by_hand(**state, count=1))):
        who = to_do.pop(0)
        left += (who in refusing) - (who not in state["open"])
        state["open"] = [other for other in state["open"] if other != who]
        state["lost" if who in refusing else "done"].append(who)
        reports.append(field.report(who, outcome="refused" if who in refusing else "complete"))
        here = field.study.people.filter(site=state["site"]).values_list("roster_id", flat=True)
        state["answers"].append(sorted({*reports[-1]["neighbours"]} & {*here}))
    return reports


@pytest.mark.parametrize("way", ["rolling", "offline", "two_visits"])
def test_fieldwork_interviews_whom_its_rehearsal_does(study, way):
    refusing, network = {"p01", "p04", "p09", "p17", "p22", "p25"}, village()
    for field in begin(study, way):
        if way == "offline":
            assert set(field.statuses(*work_offline(field, refusing))) == {"accepted"}
        while people := field.assignments():
            outcomes = ["refused" if who in refusing else "complete" for who in people]
            field.send(*(field.report(w, outcome=o) for w, o in zip(people, outcomes, strict=True)))

    def interview(people, answers):
        for at in people:
            lost = IDS[at] in refusing
            answers.set_unreachable(at) if lost else answers.set(at, network.influencers(at))
        return people[answers.answered[people]]

    plan = survey.Plan(6, survey.Design(3, 0.2, 2), (), 20, way)
    rehearsed, real = run_plan(plan, IDS, SITES, 7, interview), current_survey(study)
    assert real.answers.states.tolist() == rehearsed.answers.states.tolist()
    assert real.initial.tolist() == rehearsed.initial.tolist()
    assert real.answers.unreachable[real.initial].any()
    assert real.sketch().complete
    assert fieldwork_complete(study)


def test_a_silent_phone_and_someone_never_in_hold_up_nobody(study):
    silent, north, south, colleague = begin(study, sites=["North", "North", "South", "South"])
    kept = silent.assignments()
    away = south.assignments()[0]
    south.send(south.report(away, outcome="absent"))
    for field in (north, south):
        while people := [who for who in field.assignments() if who != away]:
            field.send(field.report(people[0]))
    done = list(study.people.filter(state="answered").values_list("site", flat=True))
    assert (done.count("North"), done.count("South")) == (10 - len(kept), 9)
    assert (silent.assignments(), south.assignments(), colleague.assignments()) == (
        kept,
        [away],
        [],
    )
    assert not fieldwork_complete(study)
    corrections.give_up(study.people.get(roster_id=away), None)
    assert team.where_visits_go(silent.enumerator) == {north.enumerator: len(kept)}
    assert silent.assignments() == kept
    team.update_enumerator(silent.enumerator, None, active=False)
    assert len(north.finish() + south.finish()) == len(kept) + 1
    assert fieldwork_complete(study)


@pytest.mark.django_db(transaction=True)
def test_phones_that_sync_at_the_same_moment_share_nobody_and_keep_to_the_limit(study):
    def work(field):
        with closing(connection):
            return field.finish()

    with ThreadPoolExecutor(4) as threads:
        fields = begin(study, sites=["North", "North", "South", "South"], leads_at_once=1)
        people = [who for done in threads.map(work, fields) for who in done]
    assert len(set(people)) == len(people) == 20


def test_the_share_that_a_site_cannot_use_goes_to_the_others(study):
    north, south = begin(study, interview_limit=14)
    assert len(south.finish()) == 7
    north.send(*map(north.report, north.assignments()))
    while people := north.assignments():
        north.send(*(north.report(who, outcome="refused") for who in people))
    assert (len(south.finish()), sizes(study)) == (4, {"North": 3, "South": 11})
    import_roster(study, [RosterRow("late", "", "North", {})], None)
    top_up(study, None, interview_limit=15)
    assert north.finish() == ["late"]


def test_a_site_that_is_stopped_keeps_only_what_a_phone_has(study):
    north, south = begin(study, interview_limit=14)
    fetched = north.assignments()
    stop_site(study, "North", None)
    assert (len(south.finish()), north.finish()) == (11, fetched)


def test_a_site_that_is_renamed_keeps_its_share_and_its_leads(study):
    field = Field.join(study, "Anywhere")
    open_plan(study, None, way="rolling", interview_limit=20, **PLAN)
    field.send(*map(field.report, field.assignments()))
    import_roster(study, [RosterRow(who, "", "Norte", {}) for who in IDS[:15]], None)
    named = {
        c for who in study.reports.values_list("roster_id", flat=True) for c in field.contacts(who)
    }
    assert set(field.assignments()) <= named
    assert sizes(study) == {"Norte": 10, "South": 10}


def test_a_site_joins_when_it_is_listed_and_finds_its_share_kept(study):
    listing = study.listing_sites.create(name="South")
    north, south = begin(study)
    assert (len(north.finish()), south.assignments()) == (10, [])
    assert not fieldwork_complete(study)
    listing.delete()
    add_site(study, "South", None)
    assert len(south.assignments()) == 3
    assert len(south.finish()) == 10
    assert np.bincount(current_survey(study).initial // 15).tolist() == [3, 3]


def test_the_second_visit_waits_only_for_its_own_site(study):
    north, south = begin(study, "two_visits")
    first = north.assignments()
    north.send(north.report(first[0], outcome="absent"), north.report(first[1]))
    assert north.assignments() == [first[0], first[2]]
    north.send(north.report(first[2]))
    assert (len(north.assignments()), len(south.assignments())) == (8, 3)
    start_next_wave(study, None, "South")
    assert len(south.assignments()) == 10
    with pytest.raises(InputError, match="no list waiting"):
        start_next_wave(study, None)
    top_up(study, None, interview_limit=22)
    assert len(south.finish()) == 11


def test_offline_phones_of_one_site_share_nobody_and_keep_within_the_limit(study):
    fields = begin(study, "offline", ["North", "North", "South"])
    outboxes = [work_offline(field) for field in fields]
    people = [report["person"] for outbox in outboxes for report in outbox]
    assert len(set(people)) == len(people) == 20
    assert not fieldwork_complete(study)
    for field, outbox in zip(fields, outboxes, strict=True):
        assert set(field.statuses(*outbox)) == {"accepted"}
    assert fieldwork_complete(study)
    extra = next(who for who in IDS[15:] if who not in people)
    assert fields[2].statuses(fields[2].report(extra)) == ["flagged"]


def test_an_allowance_has_the_coins_but_no_seed_and_stays_on_one_phone(study):
    Study.objects.update(mode="coins")
    north, _ = begin(Study.objects.get(), "offline", seed=987654321)
    (state,) = north.phone.get("/api/v1/allowances/").json()["results"]
    assert "987654321" not in json.dumps(state)
    for who, entry in north.listed().items():
        bits = int(state["coins"][who], 16)
        assert entry["positions"] == [at for at in range(200) if bits >> at & 1]
    second = client_with(issue_token(enumerator=north.enumerator))
    assert second.get("/api/v1/allowances/").json() == {"results": [], "held_elsewhere": ["North"]}
    revoke_token(north.enumerator.tokens.earliest("pk"), None)
    assert second.get("/api/v1/allowances/").json()["results"] == [state]
    heir = Field.join(north.study, "Heir", ["North"])
    team.hand_over(north.enumerator, heir.enumerator, None)
    assert heir.phone.get("/api/v1/allowances/").json()["results"] == [state]


def test_with_no_list_the_roster_grows_by_naming_and_needs_no_review(api):
    study = Study.objects.get(pk=api.post("/api/v1/studies/", {"name": "Hidden"}).json()["id"])
    import_roster(study, [RosterRow("a", "", "", {}), RosterRow("b", "", "", {})], None)
    field = Field.join(study, "One")
    body = PLAN | {"way": "rolling", "initial_nodes": 2, "interview_limit": 9, "population": 500}
    assert api.post(f"/api/v1/studies/{study.pk}/plan/", body).status_code == 201
    while listed := field.listed():
        for who, entry in listed.items():
            assert (entry["named_by"] or {}).get("person", "") == who[:-1]
            added = [{"id": who + letter, "name": "Someone"} for letter in "xy"]
            field.send(field.report(who, neighbours=[each["id"] for each in added], added=added))
    assert study.people.filter(state="answered").count() == 9
    assert not study.people.filter(unconfirmed=True).exists()
    assert current_survey(study).population == 500


def test_a_fetch_reads_nothing_of_other_sites_and_replays_nothing(study, monkeypatch):
    north, south = begin(study)
    north.send(*map(north.report, north.assignments()))
    south.send(*map(south.report, south.assignments()))
    monkeypatch.delattr("surveyplan.fieldwork.assignments.replaying.current_survey")
    with CaptureQueriesContext(connection) as queries:
        assert len(north.assignments()) == 3
    assert not any("South" in query["sql"] for query in queries)
    assert not study.assignments.filter(person__site="South", status="open").exists()
