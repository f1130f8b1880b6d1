import json
import stat
import threading
import zipfile

import pytest
from django.apps import apps
from django.contrib.auth.models import User
from django.core.management import CommandError, call_command
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from solver.errors import InputError
from surveyplan.fieldwork.reports import survey
from surveyplan.models import AuditEvent, Study
from surveyplan.server.backup import back_up, restore
from surveyplan.studies.reference import set_reference
from tests.compatibility.findings import findings

pytestmark = pytest.mark.django_db(transaction=True)


def every_row():
    models = [User, *apps.get_app_config("surveyplan").get_models(include_auto_created=True)]
    return {model.__name__: list(model.objects.order_by("pk").values()) for model in models}


def empty_the_database():
    call_command("flush", interactive=False, verbosity=0)
    survey._kept.cache_clear()


def recommended(api, study):
    path = f"/api/v1/studies/{study.pk}/analyses/"
    started = api.post(path, {"k": 3, "p": 0.1, "seed": 5}).json()
    return api.get(f"{path}{started['id']}/").json()["seeds"]


@pytest.fixture
def backup(field, tmp_path):
    field.send(*(field.report(person, note="मीना 🌾") for person in field.assignments()))
    back_up(tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


def rewritten(backup, change):
    with zipfile.ZipFile(backup) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(files["manifest.json"])
    change(files, manifest)
    with zipfile.ZipFile(backup, "w") as archive:
        for name, content in (files | {"manifest.json": json.dumps(manifest)}).items():
            archive.writestr(name, content)
    return backup


def test_a_restore_gives_every_row_and_the_same_assignments_and_seeds(field, api, backup):
    set_reference(field.study, field.network, "ring", None)
    seeds, found = recommended(api, field.study), findings()
    rows = every_row()
    back_up(backup)
    empty_the_database()
    restore(backup)
    assert every_row() == rows
    assert findings() == found
    assert recommended(api, field.study) == seeds
    assert field.finish()


def test_a_backup_is_one_moment_and_holds_up_no_upload(field, backup):
    late = field.report(field.assignments()[0])
    moment, statuses = every_row(), []

    def upload():
        statuses.extend(field.statuses(late))
        connection.close()

    def upload_midway(share, message):
        if share > 0 and not statuses:
            phone = threading.Thread(target=upload)
            phone.start()
            phone.join()

    back_up(backup, upload_midway)
    assert statuses == ["accepted"]
    empty_the_database()
    restore(backup)
    assert every_row() == moment


def test_an_old_backup_is_loaded_as_it_was_and_then_migrated(backup):
    def from_before_first_names_grew(files, manifest):
        manifest["migrations"].remove(["auth", "0012_alter_user_first_name_max_length"])

    def last_migration():
        return MigrationRecorder(connection).migration_qs.filter(app="auth").latest("name").name

    rows, during = every_row(), set()
    empty_the_database()
    old = rewritten(backup, from_before_first_names_grew)
    restore(old, lambda share, _: share and during.add(last_migration()))
    assert during == {"0011_update_proxy_permissions"}
    assert last_migration().startswith("0012")
    assert every_row() == rows


def test_a_restore_never_overwrites(backup):
    rows = every_row()
    with pytest.raises(InputError, match="already holds"):
        restore(backup)
    assert every_row() == rows


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda files, _: files.update({"surveyplan.report.jsonl": b""}), "damaged"),
        (lambda files, _: files.update({"surveyplan.token.jsonl": b"[1,"}), "damaged"),
        (lambda _, manifest: manifest.update(version=2), "newer surveyplan"),
        (lambda _, manifest: manifest["migrations"].append(["surveyplan", "9999"]), "newer"),
    ],
)
def test_a_bad_backup_restores_nothing(backup, change, message):
    empty_the_database()
    with pytest.raises(InputError, match=message):
        restore(rewritten(backup, change))
    assert not Study.objects.exists()
    assert not User.objects.exists()


def test_the_command_writes_a_private_file_and_replaces_none_unasked(study, tmp_path):
    call_command("backup", str(tmp_path))
    [written] = tmp_path.iterdir()
    assert stat.S_IMODE(written.stat().st_mode) == 0o600
    assert AuditEvent.objects.filter(study=study, action="backup.write").exists()
    with pytest.raises(CommandError, match="--force"):
        call_command("backup", str(written))


def test_an_interrupted_backup_leaves_the_last_one_whole(backup):
    def interrupt(share, message):
        raise KeyboardInterrupt

    good = backup.read_bytes()
    with pytest.raises(KeyboardInterrupt):
        back_up(backup, interrupt)
    assert list(backup.parent.iterdir()) == [backup]
    assert backup.read_bytes() == good
