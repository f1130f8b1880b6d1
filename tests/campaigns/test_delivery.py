import json

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from surveyplan.campaigns import rounds
from surveyplan.fieldwork.assignments.team import update_enumerator
from surveyplan.fieldwork.review.merging import merge, undo_merge
from surveyplan.models import Study
from surveyplan.models.campaigns import Campaign
from surveyplan.studies.identity.withdrawal import withdraw
from tests.campaigns.programme import ACCEPTS, DECLINES, UNAWARE, Programme, body
from tests.field import IDS, Field


def person(programme, who):
    return programme.study.people.get(roster_id=who)


def test_invitations_reach_the_phone_and_are_never_taken_for_interviews(programme):
    field, study = programme.field, programme.study
    Study.objects.filter(pk=study.pk).update(phone_columns=["directions"])
    first = programme.recommended[0]
    details = {"household": "h1", "directions": "By the well", "hiv_status": "positive"}
    study.people.filter(roster_id=first).update(attributes=details)
    assert list(programme.visits()) == programme.recommended
    assert programme.visits()[first]["attributes"] == {
        "household": "h1",
        "directions": "By the well",
    }
    assert field.assignments() == []
    before = study.reports.count(), list(study.people.values_list("state", "report"))
    programme.answer_all(lambda who: ACCEPTS)
    assert (study.reports.count(), list(study.people.values_list("state", "report"))) == before
    assert programme.visits() == {}


def test_each_invitation_ends_as_accepted_declined_or_not_found_and_then_trained(programme):
    a, b, c = programme.recommended
    programme.answer(a, ACCEPTS | {"phone": "+256 700 000111"})
    programme.answer(b, outcome="refused")
    for hour in (9, 12, 15):
        assert programme.states()[2] == "invited"
        programme.answer(c, outcome="absent", started_at=f"2026-03-01T{hour:02}:00:00+03:00")
    assert programme.states() == ["accepted", "declined", "not_found"]
    programme.mark("trained", a)
    trained = programme.seeds()[a]
    assert (trained["state"], trained["phone"]) == ("trained", "+256 700 000111")
    state = programme.get()
    assert state["seeds"]["to_replace"] == 2
    assert state["by_site"][trained["site"]]["trained"] == 1
    programme.mark("invited", c)
    assert programme.visits()[c]["absences"] == 0


def test_three_taps_in_a_minute_are_one_absence_whose_note_shows_at_the_revisit(programme):
    who = programme.recommended[0]
    for second in range(3):
        when = f"2026-03-01T09:00:0{second}+03:00"
        programme.answer(who, outcome="absent", started_at=when, note="At the market")
    visit = programme.visits()[who]
    assert (visit["absences"], visit["note"]) == (1, "At the market")


def test_reports_of_both_kinds_share_a_batch_and_each_gets_its_own_receipt(programme):
    field, (a, b, _) = programme.field, programme.visits().values()
    good, blank = programme.report(a, ACCEPTS), programme.report(b, {"accepts": "maybe"})
    sent = [good, field.report("p00", outcome="?"), good, blank, programme.report({"id": 10**9})]
    sent.append(good | {"values": DECLINES})
    receipts = field.send(*sent)
    assert [each["uuid"] for each in receipts] == [each["uuid"] for each in sent]
    statuses = [each["status"] for each in receipts]
    assert statuses == ["accepted", "rejected", "duplicate", "flagged", "rejected", "flagged"]
    assert programme.states() == ["accepted", "invited", "invited"]
    assert programme.study.visit_reports.count() == 3


def test_a_batch_of_visit_reports_costs_no_more_queries_than_one(delivered):
    delivered.sample(20)
    first, *rest = [delivered.report(visit, UNAWARE) for visit in delivered.visits().values()]
    counts = []
    for batch in ([first], rest):
        with CaptureQueriesContext(connection) as queries:
            assert set(delivered.field.statuses(*batch)) == {"accepted"}
        counts.append(len(queries))
    assert counts[1] <= counts[0]


def test_an_answer_outlasts_a_later_failure_to_find_them_and_yields_to_its_correction(programme):
    field, (a, b, _) = programme.field, programme.visits().values()
    field.send(programme.report(a, ACCEPTS), programme.report(a, outcome="not_found"))
    original = programme.report(b, ACCEPTS)
    field.send(programme.report(b, DECLINES, supersedes=original["uuid"]), original)
    assert programme.states() == ["accepted", "declined", "invited"]


def test_visits_follow_the_team_and_a_former_holders_report_still_counts(programme, coordinator):
    first, visits = programme.field, list(programme.visits().values())
    second = Field.join(programme.study, "Enumerator 2")
    assert second.statuses(programme.report(visits[0], ACCEPTS)) == ["rejected"]
    site = visits[0]["site"]
    programme.post("hand-over/", 204, site=site, enumerator=second.enumerator.pk)
    assert site not in {visit["site"] for visit in programme.visits().values()}
    assert first.statuses(programme.report(visits[0], ACCEPTS)) == ["accepted"]
    update_enumerator(first.enumerator, coordinator, active=False)
    programme.field = second
    assert list(programme.visits()) == programme.recommended[1:]


def test_a_dropout_is_replaced_by_the_best_given_those_who_stay(study, api):
    """Three stars, of 12, 10 and 8 people. The largest has two people tied to all its others."""
    ties = [(hub, leaf) for hub in (0, 1) for leaf in range(2, 12)]
    ties += [(12, leaf) for leaf in range(13, 22)] + [(22, leaf) for leaf in range(23, 30)]
    field = Field.open(study, initial_nodes=30)
    field.network = field.network.from_indices(IDS, *zip(*ties, strict=True))
    field.finish()
    programme = Programme.given(field, api, ["p00"]).start()
    hub, twin = "p00", "p01"
    programme.answer(hub, DECLINES)
    programme.run("rounds/")
    assert list(programme.visits()) == [twin]
    assert programme.seeds()[twin]["replaces"] == programme.seeds()[hub]["id"]
    assert "needs replacing" in programme.post("rounds/", 400)["detail"]
    programme.answer(twin, ACCEPTS)
    programme.run("rounds/", more=2)
    later = {who: seed["round"] for who, seed in programme.seeds().items() if who in IDS[2:]}
    assert later == {"p12": 2, "p22": 2}
    campaign = Campaign.objects.get()
    rounds.add_seeds(campaign, campaign.job, lambda share, message: None)
    assert len(programme.seeds()) == 4, "a job that runs again invites no one twice"


def test_a_merged_seed_is_visited_as_the_person_kept_and_counted_once(programme, coordinator):
    a, b, c = programme.recommended
    other = next(who for who in IDS if who not in programme.recommended)
    programme.answer(b, ACCEPTS)
    merge(person(programme, a), person(programme, other), coordinator)
    assert list(programme.visits()) == [other, c]
    undo_merge(person(programme, a), coordinator)
    merge(person(programme, b), person(programme, a), coordinator)
    assert programme.states() == ["duplicate", "accepted", "invited"]
    undo_merge(person(programme, b), coordinator)
    assert programme.states() == ["invited", "accepted", "invited"]


def test_withdrawal_erases_an_invitations_answers_also_those_still_on_a_phone(programme):
    a, b, _ = programme.recommended
    visits = programme.visits()
    sent, late = (
        programme.report(visits[who], ACCEPTS | {"phone": "0700111222"}, note="Zqnote")
        for who in (a, b)
    )
    programme.field.send(sent)
    programme.mark("trained", a)
    for who in (a, b):
        withdraw(person(programme, who), None)
    assert programme.field.statuses(sent, late) == ["duplicate", "accepted"]
    assert programme.states() == ["withdrawn", "withdrawn", "invited"]
    stored = json.dumps(list(programme.study.visit_reports.values()), default=str)
    assert not any(word in stored for word in ("0700111222", "Zqnote", "accepts", "complete"))
    assert not Campaign.objects.get().seeds.filter(trained=True).exists()
    assert "trained" not in json.dumps(list(programme.study.events.values("detail")))
    programme.mark("accepted", a, status=400)


def test_an_ended_campaign_or_a_closed_study_hands_out_nothing(programme):
    visits, study = programme.visits(), Study.objects.filter(pk=programme.study.pk)
    again = Programme(programme.field, programme.api, programme.analysis)
    assert "already" in again.post("", 400, analysis=again.analysis["id"], name="x")["detail"]
    study.update(state="closed")
    assert programme.visits() == {}
    assert "closed" in programme.post("rounds/", 400, more=1)["detail"]
    study.update(state="open")
    programme.post("end/")
    assert programme.visits() == {}
    assert "ended" in programme.post("rounds/", 400, more=1)["detail"]
    programme.field.send(programme.report(visits[programme.recommended[0]], ACCEPTS))
    assert programme.states() == ["accepted", "not_asked", "not_asked"]


def test_the_wording_is_in_the_studys_languages_and_can_be_changed(analysed, browser_client):
    languages = [
        {"code": code, "name": name, "direction": "ltr"}
        for code, name in (("fr-CA", "Français"), ("sw", "Kiswahili"))
    ]
    study = analysed.study
    study.questionnaire["languages"] = languages
    study.save(update_fields=["questionnaire"])
    programme = analysed.start()

    def form():
        return body(programme.field.phone.get("/api/v1/visits/"))["forms"][0]

    assert "voisins : bed nets" in form()["questionnaire"]["consent"]["fr-CA"]
    assert "these languages: Kiswahili." in browser_client.get(programme.page()).text
    url, swahili = f"/api/v1{programme.page('wording/')}", "Utakubali kufundishwa?"
    body(programme.api.patch(url, {"wording": {"accepts": {"sw": swahili}}}, format="json"))
    assert (form()["version"], form()["questionnaire"]["questions"][0]["text"]["sw"]) == (
        2,
        swahili,
    )
    assert "Kiswahili" not in browser_client.get(programme.page()).text
    for bad in ({"accepts": {"sw": ""}}, {"accepts": {"de": "Ja"}}, {"age": {"sw": "Umri"}}):
        body(programme.api.patch(url, {"wording": bad}, format="json"), 400)


def test_a_planner_sees_the_counts_and_not_who_said_what(programme, planner):
    who = programme.recommended[0]
    programme.answer(who, ACCEPTS | {"phone": "0700111222"})
    assert body(planner.get(f"/api/v1{programme.page()}"))["seeds"]["accepted"] == 1
    page = planner.get(programme.page()).text
    assert "To be asked" in page
    assert "0700111222" not in page and person(programme, who).name not in page
    assert planner.get(f"/api/v1{programme.page('seeds/')}").status_code == 403
    assert planner.post(f"/api/v1{programme.page('end/')}").status_code == 403


@pytest.mark.parametrize("trial", [{"rival": "random"}, {"rival": "best"}])
def test_a_trial_is_refused_with_too_few_sites_or_an_unknown_rival(analysed, trial):
    analysed.post("", 400, analysis=analysed.analysis["id"], name="x", trial=trial)
    assert not Campaign.objects.exists() and not analysed.study.visit_forms.exists()
