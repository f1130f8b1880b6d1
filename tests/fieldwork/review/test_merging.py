"""People added in the field who were on the roster all along."""

import pytest
from django.urls import reverse

from solver import InputError, Network
from surveyplan.fieldwork.reports.survey import current_survey
from surveyplan.fieldwork.review.corrections import correct, use_report
from surveyplan.fieldwork.review.merging import merge, undo_merge
from surveyplan.files import RosterRow
from surveyplan.studies.identity.people import among_current_people, current_ids
from surveyplan.studies.identity.withdrawal import withdraw
from surveyplan.studies.roster import import_roster
from tests.field import IDS, Field
from tests.fieldwork.review.acting import act, counting, person


@pytest.fixture
def field(study):
    """The one initial person has named only `new`, who is now assigned."""
    field = Field.open(study, initial_nodes=1, rounds=1, probe_probability=1)
    (field.first,) = field.assignments()
    field.twin = next(who for who in IDS if who != field.first)
    added = [{"id": "new", "name": "jose garcia", "attributes": {"household": "h40"}}]
    field.send(field.report(field.first, neighbours=["new"], added=added))
    assert field.assignments() == ["new"]
    return field


def test_suggestions_ignore_accents_order_and_a_typo_and_prefer_the_household(
    browser_client, field
):
    site = person(field, "new").site
    rows = [
        RosterRow("namesake", "José García", site, {"household": "h41"}),
        RosterRow("him", "GARCÍA Josué", site, {"household": "h40"}),
        RosterRow("alias", "Pepe", site, {"aliases": "Pepito; Jose Garcia Lopez"}),
        RosterRow("elsewhere", "Jose Garcia", "East", {"household": "h40"}),
    ]
    import_roster(field.study, rows, None)
    page = browser_client.get(reverse("review", args=[field.study.pk]))
    ((added, matches),) = page.context["added"]
    assert added.roster_id == "new"
    assert [match.roster_id for match in matches] == ["him", "alias", "namesake"]


def test_a_merge_moves_the_assignment_and_undoing_it_moves_it_back(browser_client, field):
    act(browser_client, field, "new", action="merge", into=field.twin)
    assert field.assignments() == [field.twin]
    act(browser_client, field, "new", action="undo_merge")
    assert field.assignments() == ["new"]
    assert person(field, "new").unconfirmed


def test_an_interview_under_the_added_id_counts_with_its_own_coins(browser_client, field):
    field.send(field.report("new", neighbours=[field.first]))
    before, twin = current_survey(field.study), IDS.index(field.twin)
    act(browser_client, field, "new", action="merge", into=field.twin)
    merged = current_survey(field.study)
    assert field.assignments() == []
    assert merged.keys[twin] == before.keys[30] != before.keys[twin]
    assert merged.answers.contacts(IDS.index(field.first)).tolist() == [twin]
    assert merged.ineligible.nonzero()[0].tolist() == [30]

    act(browser_client, field, "new", action="undo_merge")
    assert current_survey(field.study).inputs() | {"revision": 0} == before.inputs() | {
        "revision": 0
    }


def test_a_phone_that_missed_the_merge_still_reports_under_the_old_id(browser_client, field):
    act(browser_client, field, "new", action="merge", into=field.twin)
    field.assignments()
    assert field.statuses(field.report("new", neighbours=[field.first])) == ["accepted"]
    assert counting(field, field.twin) == [field.first]
    assert field.assignments() == []
    act(browser_client, field, "new", action="undo_merge")
    assert (counting(field, "new"), counting(field, field.twin)) == ([field.first], None)


def test_merges_cannot_form_a_chain_or_a_loop(browser_client, field):
    act(browser_client, field, "new", action="merge", into=field.twin)
    assert "is merged into" in act(browser_client, field, field.twin, action="merge", into="new")
    assert "other way" in act(browser_client, field, field.twin, action="merge", into=field.first)
    assert "another person" in act(browser_client, field, "p29", action="merge", into="p29")


def test_an_id_stands_for_the_person_kept_or_for_nobody(field):
    merge(person(field, "new"), person(field, "p03"), None)
    withdraw(person(field, "p01"), None)
    now = current_ids(field.study, ["new", "p01", "p02"])
    assert now == {"new": "p03", "p01": None, "p02": "p02"}
    with pytest.raises(InputError, match="not on the roster: x"):
        current_ids(field.study, ["p02", "x"])
    whole = Network.from_indices([*IDS, "new"], [30, 1], [5, 2])
    network = among_current_people(field.study, whole)
    assert network.n == 29
    assert sorted(network.labels_of(ends)[0] for ends in network.ties()) == ["p03", "p05"]
    assert network.tie_count == 1


def test_undoing_a_merge_gives_back_a_report_that_was_used_meanwhile(field):
    field.send(field.report("new", neighbours=["p01"]))
    merge(person(field, "new"), person(field, field.twin), None)
    assert field.statuses(field.report(field.twin, neighbours=["p02"])) == ["flagged"]
    use_report(field.study.reports.get(needs_review=True), None)
    undo_merge(person(field, "new"), None)
    assert (counting(field, "new"), counting(field, field.twin)) == (["p01"], ["p02"])


def test_a_correction_made_during_a_merge_is_erased_with_whoever_gave_the_list(field):
    field.send(field.report("new", neighbours=["p01"]))
    merge(person(field, "new"), person(field, field.twin), None)
    correct(person(field, field.twin), "complete", ["p01", "p02"], None)
    undo_merge(person(field, "new"), None)
    withdraw(person(field, field.twin), None)
    assert counting(field, "new") == ["p01", "p02"]
    withdraw(person(field, "new"), None)
    assert field.study.reports.filter(erased=False).count() == 1
