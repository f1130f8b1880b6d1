"""What holds after any mix of reports and work at the desk."""

import random
from contextlib import suppress

from solver.errors import InputError
from surveyplan.fieldwork.plans.opening import top_up
from surveyplan.fieldwork.reports.survey import current_survey
from surveyplan.fieldwork.review import corrections, merging
from surveyplan.models import Outcome, Report
from surveyplan.studies.identity.withdrawal import withdraw
from tests.field import Field


def do_something(field, chance):
    people = list(field.study.people.order_by("number"))
    assigned = [person for person in people if hasattr(person, "assignment")]
    one, other, action = chance.choice(assigned), chance.choice(people), chance.random()
    to_do = field.assignments()
    with suppress(InputError):
        if action < 0.6 and to_do:
            outcome = chance.choice([*["complete"] * 6, *Outcome.values])
            report = field.report(chance.choice(to_do), outcome=outcome)
            assert field.statuses(report) == ["accepted"]
        elif action < 0.72:
            merging.merge(*chance.sample([one, other], 2), None)
        elif action < 0.82:
            merging.undo_merge(chance.choice([p for p in people if p.merged_into] or [one]), None)
        elif action < 0.9:
            corrections.revisit(one, None)
        elif action < 0.93:
            withdraw(one, None)
        elif action < 0.97 and one.state == "answered":
            corrections.correct(one, "complete", [other.roster_id], None)
        else:
            top_up(field.study, None, probe_probability=chance.uniform(0.2, 0.4))


def test_those_assigned_are_those_whom_the_replay_needs(study):
    field, chance = Field.open(study, cap=4), random.Random(1)
    for _ in range(40):
        do_something(field, chance)
        assigned, survey = set(field.assignments()), current_survey(study)
        sketch = survey.sketch()
        needed, waiting = (
            {survey.ids[at] for at in part} for part in (sketch.needed, sketch.waiting)
        )
        assert needed <= assigned <= needed | waiting
    field.finish()
    assert current_survey(study).sketch().complete


def test_the_interviews_done_and_handed_out_never_pass_the_limit(study):
    waves = [{"kind": "most_named", "size": 4}] * 10
    field = Field.open(study, cap=4, interview_limit=12, extra_waves=waves)
    chance = random.Random(1)
    done = Report.objects.filter(source="api", outcome__in=["complete", "no_one"])
    for _ in range(40):
        do_something(field, chance)
        assert len(field.assignments()) + done.count() <= 12
    field.finish()
    assert done.count() == 12
