"""Any mix of fieldwork and work at the desk, against a plain model of who said what."""

import random
from contextlib import suppress

import pytest

from solver.errors import InputError
from surveyplan.fieldwork.reports.survey import current_survey
from surveyplan.fieldwork.review import corrections, merging
from surveyplan.models import Study
from surveyplan.studies.identity.withdrawal import withdraw
from tests.field import IDS, Field

WAVES = {"cap": 4, "extra_waves": [{"kind": "most_named", "size": 3}] * 3}
PLANS = {
    "tracing": {"cap": 4},
    "waves": WAVES | {"interview_limit": 10},
    "rolling": {"way": "rolling", "cap": 2, "interview_limit": 12},
    "rolling, tracing": {"way": "rolling", "cap": 4, "interview_limit": 12},
    "two visits": {"way": "two_visits", "cap": 2, "interview_limit": 12},
}


class World:
    """The model knows each roster row's own list, who is merged into whom, and who withdrew."""

    def __init__(self, study, api, plan, seed):
        self.field = Field.open(study, **{"rounds": 1, "probe_probability": 0.15} | plan)
        self.study, self.api, self.plan = study, api, dict(plan)
        self.url, self.chance = f"/api/v1/studies/{study.pk}/", random.Random(seed)
        self.truth = {who: self.field.contacts(who) for who in IDS}
        self.answered, self.refused, self.gone, self.into = set(), set(), set(), {}
        self.fetched, self.flagged, self.probability = {}, {}, 0.15

    def row(self, who):
        return self.study.people.get(roster_id=who)

    def group(self, who):
        kept = self.into.get(who, who)
        return {kept, *(other for other in self.into if self.into[other] == kept)}

    def current(self):
        return [who for who in IDS if who not in self.gone and who not in self.into]

    def interviewed(self):
        return [who for who in self.current() if self.group(who) & self.answered]

    def author(self, who, report=None):
        """Whose list counts for `who`. It must be one of the rows that are this person."""
        report = report or self.row(who).report
        contacts = report.contacts
        assert "" not in contacts, "a position is stored as asked in vain"
        fits = [
            row
            for row in sorted(self.group(who) & self.answered, key=lambda row: row != who)
            if len(contacts) == len(self.truth[row])
            and all(c in (None, t) for c, t in zip(contacts, self.truth[row], strict=True))
        ]
        assert fits, f"{who} holds someone else's answers"
        return report.roster_id if len(fits) > 1 else fits[0]

    # What can happen. The phone works from its last fetch, however old.

    def fetch(self):
        self.fetched = self.field.listed()
        for who, entry in self.fetched.items():
            entry["author"] = self.author(who) if entry["follow_up"] else who

    def upload(self):
        if not self.fetched:
            return self.fetch()
        who = self.chance.choice(sorted(self.fetched))
        entry, known = self.fetched.pop(who), self.group(who) & (self.answered | self.refused)
        author, earlier = entry["author"], (entry["follow_up"] or {}).get("neighbours", [])
        if not known and not entry["follow_up"] and self.chance.random() < 0.15:
            self.refused.add(who)
            return self.field.send(self.field.report(who, outcome="refused"))
        asked = {*entry.get("positions", range(99)), *(at for at, c in enumerate(earlier) if c)}
        told = [c if at in asked else None for at, c in enumerate(self.truth[author])]
        report = self.field.report(who, neighbours=told)
        if self.field.statuses(report) == ["accepted"]:
            self.answered.add(author)
        elif not entry["follow_up"]:
            self.flagged[who] = report["uuid"]
        return None

    def use_flagged(self):
        for who in sorted(set(self.flagged) - self.gone)[:1]:
            corrections.use_report(self.study.reports.get(uuid=self.flagged.pop(who)), None)
            self.answered.add(who)

    def top_up(self):
        self.probability = min(self.probability + 0.2, 1)
        body = {"probe_probability": self.probability}
        if "interview_limit" in self.plan and self.chance.random() < 0.5:
            body["interview_limit"] = self.plan["interview_limit"] + 3
        if self.api.post(f"{self.url}plan/top-up/", body).status_code == 200:
            self.plan |= body

    def finish_and_add_a_wave(self):
        for _ in range(40 if "extra_waves" in self.plan else 0):
            self.upload()
        if "extra_waves" in self.plan and not self.field.assignments():
            body = {"extra_waves": [{"kind": "random", "size": 1}]}
            answer = self.api.post(f"{self.url}plan/top-up/", body)
            assert answer.status_code == 400 or self.field.assignments(), "a top-up did nothing"

    def correct(self):
        for who in self.chance.sample(self.interviewed(), min(len(self.interviewed()), 1)):
            author, contacts = self.author(who), self.row(who).report.contacts
            at = self.chance.randrange(len(contacts))
            other = self.chance.choice([c for c in IDS if c not in self.truth[author]])
            if not any(entry["author"] == author for entry in self.fetched.values()):
                self.truth[author][at] = contacts[at] = other
                corrections.correct(self.row(who), "complete", contacts, None)
                self.flagged.pop(author, None)

    def merge(self):
        """Those who are interviewed or on the phone's list make the merges that matter."""
        pools = [sorted(self.answered) or IDS, sorted(self.fetched) or IDS]
        duplicate, into = map(self.chance.choice, self.chance.sample(pools * 2, 2))
        with suppress(InputError):
            merging.merge(self.row(duplicate), self.row(into), None)
            self.into[duplicate] = into

    def undo(self):
        for who in sorted(set(self.into) - self.gone)[:1]:
            merging.undo_merge(self.row(who), None)
            del self.into[who]
        # An interview that was second only to the other person's may count now.
        for who, uuid in list(self.flagged.items()):
            if not self.study.reports.get(uuid=uuid).needs_review:
                self.answered.add(who)
                del self.flagged[who]

    def withdraw(self):
        who = self.chance.choice(sorted(self.answered) or IDS)
        withdraw(self.row(who), None)
        self.gone |= self.group(who)
        kept = self.study.reports.filter(erased=False).values_list("roster_id", flat=True)
        assert not self.gone.intersection(kept)

    def analyse(self):
        excluded = sorted(set(self.into) - self.gone)
        barred = {self.into[who] for who in excluded}
        room = [w for w in self.current() if w not in barred and not self.group(w) & self.refused]
        body = {"k": len(room), "p": 0.1, "constraints": {"excluded": excluded}}
        made = self.api.post(f"{self.url}analyses/", body, format="json").json()
        result = self.api.get(f"{self.url}analyses/{made['id']}/").json()
        assert not barred.intersection(result["seeds"]["recommended"]), "an excluded seed"
        counts = result["fieldwork"]
        assert counts["complete"] == (not self.field.assignments()), "complete with work due"
        assert counts["interviews"] == len(self.interviewed()), "the analysis's interviews"
        assert counts["people"] == len(self.current()), "the analysis's people"

    # What always holds.

    def check_answers(self):
        people = self.study.people.filter(state="answered", merged_into=None)
        people = people.select_related("report")
        assert sorted(person.roster_id for person in people) == self.interviewed()
        for person in people:
            self.author(person.roster_id, person.report)

    def check_assignments(self):
        progress = self.api.get(f"{self.url}progress/").json()
        for tallies in ([progress], progress["by_site"].values()):
            assert sum(t["interviewed"] for t in tallies) == len(self.interviewed()), "progress"
        assigned, survey = set(self.field.assignments()), current_survey(self.study)
        if limit := self.plan.get("interview_limit"):
            assert len(assigned | set(self.interviewed())) <= limit
        else:
            sketch = survey.sketch()
            needed = {survey.ids[at] for at in [*sketch.needed, *sketch.incomplete]}
            assert needed <= assigned <= needed | {survey.ids[at] for at in sketch.waiting}


OFTEN = {"upload": 14, "fetch": 4, "merge": 5, "undo": 3, "use_flagged": 4, "top_up": 3}
RARELY = {"correct": 3, "withdraw": 0.6, "finish_and_add_a_wave": 0.6, "check_assignments": 3}


@pytest.mark.parametrize("mode", ["names", "coins"])
@pytest.mark.parametrize(("seed", "plan"), list(enumerate(PLANS)))
def test_every_answer_stays_with_whoever_gave_it(study, api, mode, seed, plan):
    Study.objects.update(mode=mode)
    world, steps = World(Study.objects.get(), api, PLANS[plan], seed), OFTEN | RARELY
    for step in world.chance.choices(list(steps), list(steps.values()), k=70):
        getattr(world, step)()
        world.check_answers()
    world.check_assignments()


@pytest.mark.parametrize("plan", ["waves", "rolling"])
def test_an_analysis_agrees_with_the_fieldwork_as_it_stands(study, api, plan):
    world = World(study, api, PLANS[plan], 1)
    for _ in range(3):
        world.fetch()
        world.merge()
        while world.fetched:
            world.upload()
        world.analyse()
