"""Write down what later versions are held to: `python -m tests.compatibility.record`.

It adds new commands, flags, routes and fields to surface.txt, and stores a study for this version
if there is none. Only --afresh, which is for a version not yet released, drops anything.
"""

import json
import os
import sys
import tempfile
from pathlib import Path

import django

from surveyplan import __version__

HERE = Path(__file__).parent
SURFACE = HERE / "surface.txt"
STUDIES = HERE / "studies"


def make_studies():
    """Two synthetic studies in mid-fieldwork, which between them use both modes and both ties."""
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
