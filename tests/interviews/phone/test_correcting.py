"""Correct starts from the earlier answers, wherever they are by then."""

from datetime import datetime, timedelta

from playwright.sync_api import expect

from surveyplan.studies.identity.withdrawal import withdraw
from tests.field import IDS, Field


def add_a_forgotten_friend(phone, friend):
    phone.open_tab("Outbox")
    phone.tap("Correct", "Start interview", "Agrees")
    phone.name(friend)
    phone.tap("Next")
    expect(phone.page.get_by_label("Note")).to_have_value("By the well")
    phone.tap("Finish")
    phone.sees("To visit")


def test_a_correction_keeps_the_other_names_unsent_sent_or_dropped_from_the_phone(phone, field):
    person = field.assignments()[0]
    a, b, c, d = [id for id in IDS if id not in field.assignments()][:4]
    phone.context.set_offline(True)
    phone.begin(person)
    phone.name(a)
    phone.add("Zoë Kato")
    phone.tap("Next")
    phone.page.get_by_label("Note").fill("By the well")
    phone.finish()

    add_a_forgotten_friend(phone, b)
    phone.context.set_offline(False)
    phone.is_up_to_date()
    zoe = field.study.people.get(added=True).roster_id
    assert field.study.people.get(roster_id=person).report.contacts == [a, zoe, b]

    phone.context.set_offline(True)
    add_a_forgotten_friend(phone, c)
    phone.context.set_offline(False)
    phone.is_up_to_date()

    phone.page.clock.set_system_time(datetime.now() + timedelta(days=4))
    phone.sync()
    assert "By the well" not in phone.stored_text()
    phone.context.set_offline(True)
    phone.open_tab("Outbox")
    phone.tap("Correct")
    phone.sees("no longer on this phone")
    phone.context.set_offline(False)
    add_a_forgotten_friend(phone, d)
    phone.is_up_to_date()

    assert field.study.people.get(roster_id=person).report.contacts == [a, zoe, b, c, d]
    assert not field.study.reports.filter(needs_review=True).exists()


def test_a_device_reads_back_only_its_enumerators_reports_and_none_that_was_erased(field):
    report = field.report(field.assignments()[0])
    field.send(report)
    path = f"/api/v1/device/reports/{report['uuid']}/"

    assert field.phone.get(path).json() == report
    assert Field.join(field.study, "Another").phone.get(path).status_code == 404
    withdraw(field.study.people.get(roster_id=report["person"]), None)
    assert field.phone.get(path).status_code == 404
