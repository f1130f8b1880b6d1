"""Write down what later versions are held to: `python -m tests.compatibility.record`.

It adds new commands, flags, routes and fields to surface.txt, and stores a study for this version
if there is none. Only --afresh, which is for a version not yet released, drops anything.
"""

import json
import os
import sys
import tempfile
import uuid
from pathlib import Path

import django

from surveyplan import __version__

HERE = Path(__file__).parent
SURFACE = HERE / "surface.txt"
STUDIES = HERE / "studies"


def make_studies():
    """Synthetic studies in mid-fieldwork, which between them use both modes and both ties."""
    from django.contrib.auth.models import User

    from surveyplan.files import RosterRow
    from surveyplan.studies.reference import set_reference
    from surveyplan.studies.roster import import_roster
    from surveyplan.studies.setup import create_study
    from tests.field import IDS, Field

    user = User.objects.create_user("coordinator")
    rows = [RosterRow(id, f"Person {id}", "NS"[n // 15], {"age": "30"}) for n, id in enumerate(IDS)]
    for ties, mode, plan in [
        ("mutual", "names", {"cap": 6, "stratify": True}),
        ("influencer", "coins", {"seed": 2**62 + 1}),
    ]:
        study = create_study(user, f"{ties} ties, {mode}", ties=ties, mode=mode)
        import_roster(study, rows, user)
        field = Field.open(study, **plan)
        set_reference(study, field.network, "ring", user)
        refuser, absent, *others = field.assignments()
        field.send(field.report(refuser, outcome="refused"), field.report(absent, outcome="absent"))
        field.send(*map(field.report, others), field.report(others[0], neighbours=["stranger"]))
        field.send(*map(field.report, field.assignments()[::2]))
    make_programme(create_study(user, "site by site, with a campaign"), rows, user)


def make_programme(study, rows, user):
    """Own questions, a site still being listed, a rolling plan, an analysis and a campaign."""
    from surveyplan import jobs
    from surveyplan.campaigns.delivery import mark_seeds, start_campaign
    from surveyplan.campaigns.follow_ups import draw_follow_up
    from surveyplan.fieldwork.listing.intake import record_households
    from surveyplan.fieldwork.listing.sites import start_listing
    from surveyplan.seeds.from_survey.service import start_analysis
    from surveyplan.studies.questions.questionnaire import set_questionnaire
    from surveyplan.studies.roster import import_roster
    from tests.field import Field

    plots = {"id": "plots", "type": "number", "text": {"en": "How many plots?"}}
    questions = [*study.questionnaire["questions"], plots]
    set_questionnaire(study, study.questionnaire | {"questions": questions}, user)
    import_roster(study, rows, user)
    start_listing(study, ["E"], user)
    home = {"uuid": str(uuid.uuid4()), "site": "E", "members": [{"name": "Person listed"}]}
    record_households(study, [home])
    field = Field.open(study, way="rolling", interview_limit=24, initial_nodes=6, rounds=1, cap=2)
    field.send(*(field.report(id, values={"plots": 2}) for id in field.assignments()))
    analysis = start_analysis(study, user, k=2, p=0.1, seed=1)
    jobs.run_now(analysis.job)
    campaign = start_campaign(study.analyses.get(), user, name="First")
    mark_seeds(campaign, {campaign.seeds.first().pk}, "trained", user)
    draw_follow_up(campaign, 3, user)


def record(afresh):
    from surveyplan.server.backup import back_up
    from surveyplan.server.database import migrate
    from tests.compatibility.findings import findings
    from tests.compatibility.surface import surface

    migrate()
    kept = [] if afresh or not SURFACE.exists() else SURFACE.read_text().splitlines()
    SURFACE.write_text("".join(f"{line}\n" for line in sorted({*kept, *surface()})))
    backup = STUDIES / f"{__version__}.zip"
    if afresh or not backup.exists():
        make_studies()
        STUDIES.mkdir(exist_ok=True)
        expected = findings()
        back_up(backup)
        backup.with_suffix(".json").write_text(json.dumps(expected, indent=1) + "\n")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.pop("DATABASE_URL", None)
        os.environ["SURVEYPLAN_HOME"] = home
        os.environ["SURVEYPLAN_ALLOWED_HOSTS"] = "testserver"
        os.environ["DJANGO_SETTINGS_MODULE"] = "surveyplan.settings"
        django.setup()
        record(afresh="--afresh" in sys.argv)
