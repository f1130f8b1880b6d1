"""One visit, offline: phones choose their own leads, by the server's rule."""

import json
import random
from pathlib import Path

from playwright.sync_api import expect

from surveyplan.fieldwork.plans.opening import open_plan, positions_to_trace
from surveyplan.models import Study
from tests.field import Field
from tests.solver.survey.test_leads import by_hand, some_case_with_groups

CASES = json.loads((Path(__file__).parents[2] / "vectors" / "leads.json").read_text("utf-8"))


def test_the_phone_chooses_as_the_shared_vectors_say(modules):
    script = """async (cases) => {
        const { nextVisits } = await import("/leads/rule.js");
        return cases.map((each) => nextVisits(each, each.count));
    }"""
    chance = random.Random(2)
    cases = CASES["cases"] + [
        (case := some_case_with_groups(chance)) | {"next": by_hand(**case)} for _ in range(200)
    ]
    assert modules.evaluate(script, cases) == [case["next"] for case in cases]


SEED = 918273645


def open_offline(study, phones, **plan):
    study.people.update(site="North")
    team = [Field.join(study, f"Enumerator {n}", ["North"]) for n in range(phones)]
    design = {"rounds": 1, "cap": 2, "probe_probability": 0.5, "seed": SEED, "way": "offline"}
    return team, open_plan(study, None, **design | plan)


def on_the_list(phone):
    rows = phone.page.locator("main .row strong").all_inner_texts()
    return [f"p{name.removeprefix('Person ')}" for name in rows]


def test_phones_in_one_site_work_through_it_with_no_signal_and_then_sync_once(new_handset, study):
    team, _ = open_offline(study, 2, initial_nodes=2, interview_limit=8, visits=2)
    phones = [new_handset() for _ in team]
    for phone, field in zip(phones, team, strict=True):
        phone.make_ready(field.enumerator)
        phone.context.set_offline(True)
        assert str(SEED) not in phone.stored_text()

    interviewed = []
    for phone, setback in zip(phones, ["Refused", "Absent"], strict=True):
        [known] = phone.state("allowances")
        phone.sees("Still to come: 3")
        listed, away = on_the_list(phone), []
        for turn in range(5):
            # Whoever was absent is last on the list, and is at home by the time they are first.
            person = listed[0]
            known["open"] = [id for id in known["open"] if id != person]
            if turn == 1:
                phone.turn_away(person, setback)
                known["lost" if setback == "Refused" else "open"].append(person)
                away = [person] * (setback == "Absent")
            else:
                named = [id for id in known["order"][::-1] if id != person][turn : turn + 2]
                phone.interview(person, *named)
                known["done"].append(person)
                known["answers"].append(named)
                interviewed.append(person)
                away = [id for id in away if id != person]
            places = 4 - len(known["done"]) - len(away)
            expected = by_hand(**known, count=min(places, 1)) + away
            expect(phone.page.locator("main .row strong")).to_have_text(
                [f"Person {id[1:]}" for id in expected]
            )
            listed = expected
        phone.sees("You have done your share")

    assert study.reports.count() == 0
    for phone in phones:
        phone.context.set_offline(False)
        phone.is_up_to_date()
        phone.sees("To visit: 0")

    assert len(set(interviewed)) == 8
    answered = study.people.filter(state="answered").values_list("roster_id", flat=True)
    assert sorted(answered) == sorted(interviewed)
    assert list(study.reports.values_list("flags", "needs_review")) == [([], False)] * 10


def test_names_from_another_site_do_not_make_a_list_longer_as_on_the_server(handset, study):
    study.people.update(site="North")
    study.people.filter(roster_id__in=["p27", "p28", "p29"]).update(site="South")
    field = Field.join(study, "Enumerator", ["North", "South"])
    plan = {"rounds": 1, "cap": 2, "probe_probability": 0.5, "initial_nodes": 2}
    open_plan(study, None, **plan, seed=SEED, way="offline", interview_limit=4)
    handset.make_ready(field.enumerator)
    handset.context.set_offline(True)
    [north] = [each for each in handset.state("allowances") if each["site"] == "North"]
    first, second, *_, alone, lead, other = north["order"]
    handset.interview(first, alone, "p27", "p28", "p29")
    handset.interview(second, lead, other)
    expect(handset.row(lead)).to_have_count(1)
    expect(handset.row(alone)).to_have_count(0)


def test_a_lead_chosen_on_the_phone_is_asked_the_positions_that_the_plans_coins_give(
    handset, study
):
    study.mode = Study.Mode.COINS
    study.save(update_fields=["mode"])
    [field], plan = open_offline(study, 1, initial_nodes=1, interview_limit=2)
    handset.make_ready(field.enumerator)
    handset.context.set_offline(True)
    [first] = on_the_list(handset)
    handset.begin(first)
    handset.tap("No one")
    handset.finish()
    expect(handset.row(first)).to_have_count(0)
    [lead] = on_the_list(handset)
    handset.begin(lead)
    handset.page.get_by_label("How many people?").fill("20")
    handset.tap("Lock the count")

    expect(handset.page.locator("main .row .place")).to_have_text(
        [str(at + 1) for at in positions_to_trace(plan, lead, 20)]
    )
