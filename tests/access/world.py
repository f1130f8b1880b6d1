"""A study with one of everything, and a client for each role."""

import re
from dataclasses import dataclass

from django.contrib.auth.models import User
from django.utils import timezone
from rest_framework.test import APIClient

from surveyplan.campaigns.delivery import mark_seeds, start_campaign
from surveyplan.campaigns.follow_ups import draw_follow_up
from surveyplan.exchange import attempts
from surveyplan.fieldwork.review.quality import draw_back_checks
from surveyplan.files import RosterRow
from surveyplan.interviews.phone.enrolment import issue_code
from surveyplan.models import BackCheck, Study
from surveyplan.models.analysis import Analysis
from surveyplan.seeds.budget.service import start_proposal
from surveyplan.seeds.from_network.service import start_run
from surveyplan.seeds.from_survey.service import start_analysis
from surveyplan.studies.accounts import members, resets
from surveyplan.studies.reference import set_reference
from surveyplan.studies.roster import import_roster
from surveyplan.studies.setup import create_study
from surveyplan.studies.tokens import issue_token
from surveyplan.studies.uploads import hold
from tests.field import IDS, Field

PLAN_SEED = 8675309112358
#: Marks every name and private column, so that a leak is found by searching for it.
NAME, PRIVATE = "Zqname", "Zqprivate"


@dataclass
class World:
    study: Study
    other_study: Study
    #: A value for each parameter that a route can have.
    ids: dict
    users: dict
    tokens: dict
    seeds: set

    def url(self, route, role, **changes):
        ids = self.ids | {"token": self.tokens[role] or "none"} | changes
        if route.startswith("openrosa/"):
            ids["name"] = "roster.csv"
        if route.startswith("reset/"):
            ids["secret"] = ids["reset_secret"]
        if route.startswith("S/roster/uploads/"):
            ids["upload_id"] = ids["roster_upload_id"]
        if "/imports/" in route:
            ids["upload_id"] = ids["import_id"]
        path = re.sub(r"\bS/", "studies/<study_id>/", route)
        return "/" + re.sub(r"<(\w+)>", lambda name: str(ids[name[1]]), path).lstrip("/")

    def client(self, role):
        """With all that the role has: a token, and a session if it has an account."""
        client = APIClient()
        if self.tokens[role]:
            client.credentials(HTTP_AUTHORIZATION=f"Bearer {self.tokens[role]}")
        if role in self.users:
            client.force_login(self.users[role], "django.contrib.auth.backends.ModelBackend")
        return client


def build():
    users = {
        role: User.objects.create_user(role) for role in ("coordinator", "planner", "outsider")
    }
    coordinator = users["coordinator"]
    study, other_study = (
        create_study(coordinator, "Ours"),
        create_study(users["outsider"], "Theirs"),
    )
    planner = study.memberships.create(user=users["planner"], role="planner")
    # Two large groups, since results are never split by a column that everyone shares.
    rows = [
        RosterRow(id, f"{NAME} {id}", "North", {"status": PRIVATE + "ab"[n % 2]})
        for n, id in enumerate(IDS)
    ]
    import_roster(study, rows, coordinator)
    field = Field.open(study, seed=PLAN_SEED)
    respondent = field.finish()[0]
    field.send(field.report(respondent))
    set_reference(study, field.network, "Census", coordinator)
    draw_back_checks(study, 1, coordinator)
    analysis = start_analysis(study, coordinator, k=2, p=0.1, seed=1)
    proposal = start_proposal(study, coordinator, interviews=8, k=1, p=0.1)
    run = start_run(study, coordinator, k=2, p=0.1, samples=200, seed=1)
    for job in (analysis.job, proposal, run.job):
        job.refresh_from_db()
        assert job.status == "done", job.error
    invitation, secret = members.invite(study, coordinator, "Guest", "planner")
    tokens = {role: issue_token(user=user) for role, user in users.items()}
    campaign = start_campaign(Analysis.objects.get(pk=analysis.pk), coordinator, name="First")
    mark_seeds(campaign, {campaign.seeds.first().pk}, "trained", coordinator)
    upload = hold(study, "roster", [("more.csv", b"id\np01\n")])
    attempts.start(upload, {}, coordinator, store=False)
    ids = {
        "study_id": study.pk,
        "account_id": planner.user_id,
        "analysis_id": analysis.pk,
        "check_id": BackCheck.objects.first().pk,
        "enrolment_id": issue_code(field.enumerator, coordinator)[1].pk,
        "enumerator_id": field.enumerator.pk,
        "invitation_id": invitation.pk,
        "job_id": analysis.job_id,
        "number": IDS.index(respondent),
        "proposal_id": proposal.pk,
        "report_id": study.reports.get(needs_review=True).pk,
        "run_id": run.pk,
        "secret": secret,
        "reset_secret": resets.hand_over_link(planner, coordinator),
        "site_id": study.listing_sites.create(name="North", listed_at=timezone.now()).pk,
        "report_uuid": study.reports.first().uuid,
        "import_id": upload.pk,
        "campaign_id": campaign.pk,
        "follow_up_id": draw_follow_up(campaign, 3, coordinator).pk,
        "visit_id": campaign.seeds.last().visit_id,
        "token_id": coordinator.tokens.get().pk,
        "upload_id": hold(study, "reference", [("ties.csv", b"source,target\np00,p01\n")]).pk,
        "roster_upload_id": hold(study, "roster", [("people.csv", b"id\np00\n")]).pk,
        "name": "seeds",
        "suffix": "csv",
        "filename": "seeds.csv",
    }
    result = analysis.job.result
    seeds = {id for chosen in result["seeds"].values() for id in chosen}
    seeds |= set(run.job.result["seeds"])
    tokens |= {"enumerator": field.token, "anonymous": None}
    return World(study, other_study, ids, users, tokens, seeds)
