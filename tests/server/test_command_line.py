import json
import socket
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from solver.errors import InputError
from surveyplan import cli
from surveyplan.server.web import listen
from tests.services import ROOT, environment, surveyplan


def test_the_overview_lists_every_command_of_ours():
    ours = {path.stem for path in (ROOT / "surveyplan/management/commands").glob("[!_]*.py")}
    assert ours == {*cli.FILE_COMMANDS, *cli.STUDY_COMMANDS}


def test_a_file_command_needs_no_data_folder_and_no_web_stack(tmp_path):
    ties = tmp_path / "ties.csv"
    ties.write_text("source,target\na,b\nb,c\n")
    command = [sys.executable, "-X", "importtime", ROOT / "manage.py", "seeds", ties]
    done = subprocess.run(
        [*command, *["--k", "1", "--p", "0.5", "--json"]],
        env=environment(SURVEYPLAN_HOME=ties / "impossible"),
        capture_output=True,
        text=True,
    )
    assert json.loads(done.stdout)["seeds"] == ["b"]
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "numba" in imported
    assert not imported & {"celery", "rest_framework", "matplotlib"}


@pytest.mark.parametrize(
    ("arguments", "variables", "message"),
    [
        (["spread", "--nonsense"], {}, "spread --help"),
        (["serve"], {"SURVEYPLAN_HOME": Path(__file__, "home")}, "Set SURVEYPLAN_HOME"),
        (["serve"], {"DATABASE_URL": "mysql://nowhere/x"}, "DATABASE_URL must look like"),
        (["serve"], {"SURVEYPLAN_JOB_TIMEOUT": "soon"}, "SURVEYPLAN_JOB_TIMEOUT"),
        (["backup"], {}, "no data to back up"),
    ],
)
def test_a_mistake_gets_one_plain_line(tmp_path, arguments, variables, message):
    done = surveyplan(*arguments, **{"SURVEYPLAN_HOME": tmp_path} | variables)
    assert done.returncode != 0
    assert done.stdout == ""
    [line] = done.stderr.splitlines()
    assert message in line


def test_a_name_that_the_terminal_cannot_show_is_escaped(tmp_path):
    (tmp_path / "ties.csv").write_text("source,target\nJosé,Ana\n", encoding="utf-8")
    done = surveyplan("inspect", tmp_path / "ties.csv", PYTHONIOENCODING="ascii")
    assert "Jos\\xe9" in done.stdout


def test_a_port_in_use_is_named():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(InputError, match=f"Port {port} is already in use"):
            listen("127.0.0.1", port)


def test_a_deployment_behind_tls_passes_every_check_with_a_private_folder(tmp_path, settings):
    home = tmp_path / "home"
    home.mkdir(mode=0o755)
    done = surveyplan(
        *["check", "--deploy", "--fail-level", "WARNING"],
        SURVEYPLAN_HOME=home,
        SURVEYPLAN_HTTPS=1,
        SURVEYPLAN_ALLOWED_HOSTS="survey.example.org",
    )
    assert "no issues (0 silenced)" in done.stdout, done.stderr
    assert stat.S_IMODE(home.stat().st_mode) == 0o700 or sys.platform == "win32"
    assert (home / "secret_key").read_text() != settings.SECRET_KEY
