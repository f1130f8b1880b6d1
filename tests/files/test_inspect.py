import json
import subprocess
import sys

import pytest
from django.core.management import call_command


@pytest.fixture
def inspect(tmp_path, capsys):
    def run(content, *flags):
        (tmp_path / "file.csv").write_text(content)
        call_command("inspect", str(tmp_path / "file.csv"), *flags)
        return capsys.readouterr().out

    return run


def test_inspect_describes_a_network(inspect):
    columns = ("--column", "source=x", "--column", "target=y")
    found = json.loads(inspect("x,y,z,w\n007,8,1,1\n9,9,1,1\n", "--json", *columns))
    assert (found["people"], found["ties"], found["isolates"]) == (3, 1, 1)
    assert (found["ids"], len(found["warnings"])) == (["8", "9", "007"], 1)


def test_inspect_describes_a_roster_in_words(inspect):
    shown = inspect("id,village,caste\n1,North,a\n2,North,b\n", "--roster")
    assert "North (2)" in shown
    assert "caste" in shown


def test_a_bad_file_gives_one_plain_line_and_a_failing_status(tmp_path):
    (tmp_path / "roster.csv").write_text("id\n1\n1\n")
    command = [sys.executable, "-m", "surveyplan", "inspect", tmp_path / "roster.csv", "--roster"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert "row 3" in done.stderr
