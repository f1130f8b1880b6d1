"""The roster's columns guide the leads in fieldwork as they do in a rehearsal."""

from dataclasses import replace

import numpy as np
import pytest

from solver import Network, survey
from surveyplan.fieldwork.plans.opening import open_plan
from surveyplan.files import RosterRow
from surveyplan.studies.life import update_study
from surveyplan.studies.roster import import_roster
from surveyplan.studies.setup import create_study
from tests.field import Field

# More people than stand for a site, in hamlets of 24 who name only one another.
IDS = [f"p{number:03}" for number in range(240)]
COLUMNS = {"hamlet": [f"h{at // 24}" for at in range(240)], "gender": [*"FMM" * 80]}
LISTS = [[at - at % 24 + (at + step) % 24 for step in (1, 3, 8)] for at in range(240)]
NAMES = Network.from_indices(IDS, np.ravel(LISTS), np.repeat(range(240), 3), directed=True)
PLAN = {"initial_nodes": 6, "rounds": 3, "probe_probability": 0.2, "cap": 2, "seed": 7}


def load(study, columns):
    rows = [
        RosterRow(who, who, "North", {name: cells[at] for name, cells in columns.items()})
        for at, who in enumerate(IDS)
    ]
    import_roster(study, rows, None)


@pytest.fixture
def field(coordinator):
    load(study := create_study(coordinator, "Hamlets"), COLUMNS)
    return replace(Field.join(study, "Enumerator", ["North"]), network=NAMES)


def rehearsed(way, columns):
    plan = survey.Plan(6, survey.Design(3, 0.2, 2), (), 20, way)
    done = survey.simulate_survey(NAMES, plan, seed=7, columns=columns)
    return sorted(NAMES.labels_of(done.interviewed))


@pytest.mark.parametrize("way", ["rolling", "two_visits"])
def test_fieldwork_follows_the_columns_as_its_rehearsal_does(field, way):
    open_plan(field.study, None, way=way, interview_limit=20, **PLAN)
    seen = []
    while people := field.assignments():
        field.send(*map(field.report, people))
        seen += people
    assert sorted(seen) == rehearsed(way, COLUMNS) != rehearsed(way, None)


def divisions(field):
    """Each column of the phone's groups, as the sets of ids that it puts together."""
    (allowance,) = field.phone.get("/api/v1/allowances/").json()["results"]
    return [parts(cells) for cells in zip(*(allowance["groups"][who] for who in IDS), strict=True)]


def parts(cells):
    return {frozenset(np.flatnonzero(np.array(cells) == cell)) for cell in cells}


@pytest.mark.django_db(transaction=True)
def test_a_phone_gets_the_groups_of_only_its_own_columns_as_they_now_stand(field):
    open_plan(field.study, None, way="offline", interview_limit=20, **PLAN)
    assert divisions(field) == [parts(COLUMNS["gender"])]
    update_study(field.study, None, phone_columns=["hamlet"])
    assert divisions(field) == [parts(COLUMNS["gender"]), parts(COLUMNS["hamlet"])]
    load(field.study, corrected := COLUMNS | {"gender": [*"FM" * 120]})
    assert divisions(field)[0] == parts(corrected["gender"])
