"""The commands that the docs show are run as they stand, and the links lead somewhere."""

import io
import json
import os
import re
import shlex
import subprocess
import zipfile
from pathlib import Path

import pytest
import xlsxwriter
from django.core.management import call_command, load_command_class

from surveyplan.cli import FILE_COMMANDS
from surveyplan.fieldwork.plans.opening import open_plan
from surveyplan.files import read_roster
from surveyplan.studies.roster import import_roster
from surveyplan.studies.setup import create_study
from surveyplan.studies.tokens import issue_token
from tests import needs

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
IDS = ["1043", "2210", "877", *map(str, range(3000, 3237))]
#: They serve until stopped, or need an empty database, and have tests of their own.
ONLY_PARSED = {"serve", "worker", "demo", "restore"}


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def commands():
    shown = {}
    for page in PAGES:
        text = "\n".join(blocks(page, "(?:sh|powershell)")).replace("\\\n", " ")
        for line in re.findall(r"(?:^|&& |[/\\]|=\w+ )surveyplan ([a-z][^&\n]*)", text, re.M):
            shown.setdefault(tuple(shlex.split(line, comments=True)), page.name)
    stored = pytest.mark.django_db(transaction=True)
    return [
        pytest.param(
            words,
            id=f"{page}: {' '.join(words)}",
            marks=() if words[0] in {*FILE_COMMANDS, *ONLY_PARSED} else stored,
        )
        for words, page in shown.items()
    ]


@pytest.fixture
def readers_files(tmp_path, monkeypatch):
    """A synthetic village, under each of the names that the docs give to a reader's files."""
    ties = [f"{a},{IDS[(n + step) % len(IDS)]}" for n, a in enumerate(IDS) for step in (1, 2, 7)]
    tables = {
        "ties.csv": ["source,target", *ties],
        "village.csv": ["source,target", *ties],
        "roster.csv": [
            "id,name,site",
            *(f"{id},Person {id},{'NESW'[n // 60]}" for n, id in enumerate(IDS)),
        ],
        "costs.csv": ["id,cost", *(f"{id},{20 + n % 7}" for n, id in enumerate(IDS))],
        "coupons.csv": ["cascade,person", *(f"{n // 4},{id}" for n, id in enumerate(IDS))],
        "outcomes.csv": ["id,seed,adopted"]
        + [f"{id},{int(n % 10 == 0)},{int(n % 10 < 2 or n % 7 == 0)}" for n, id in enumerate(IDS)],
    }
    for name, lines in tables.items():
        (tmp_path / name).write_text("\n".join(lines) + "\n")
    with xlsxwriter.Workbook(tmp_path / "census.xlsx") as workbook:
        sheet = workbook.add_worksheet()
        for row, line in enumerate(tables["roster.csv"]):
            sheet.write_row(row, 0, line.split(","))
    with zipfile.ZipFile(tmp_path / "odk-export.zip", "w") as archive:
        archive.writestr("visit.csv", "respondent_id,friend_1,friend_2\n1043,2210,877\n877,1043,\n")
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def pilot(coordinator, readers_files):
    study = create_study(coordinator, "Pilot")
    import_roster(study, read_roster("roster.csv").people, coordinator)
    open_plan(study, coordinator, initial_nodes=20, rounds=2, probe_probability=0.2)
    call_command("import", "reports", "odk-export.zip", "--study=Pilot", stdout=io.StringIO())
    return study


@pytest.mark.parametrize("words", commands())
def test_a_command_runs_as_shown(words, readers_files, request):
    name, *arguments = words
    command = load_command_class("surveyplan", name)
    if name in ONLY_PARSED:
        command.create_parser("surveyplan", name).parse_args(arguments)
        return
    if "--study" in arguments:
        request.getfixturevalue("pilot")
    printed = io.StringIO()
    call_command(command, *arguments, stdout=printed, stderr=io.StringIO())
    assert printed.getvalue().strip()


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize(
    "script",
    [pytest.param(b, id=page.name) for page in PAGES for b in blocks(page, "sh") if "curl" in b],
)
def test_a_session_with_curl_runs_as_shown(script, pilot, coordinator, live_server):
    needs.unix()
    programs = [needs.program(name, name) for name in ("bash", "curl")]
    fresh = create_study(coordinator, "Fresh")
    token = issue_token(user=coordinator)
    variables = {"TOKEN": token, "URL": live_server.url, "PATH": os.environ["PATH"]}
    variables["STUDY"] = str((fresh if "/plan/" in script else pilot).pk)
    # Every call must succeed. $ID is the reader's to fill in from the answer before.
    prelude = f"""set -e
        curl() {{ {programs[1]} -sS --fail-with-body "$@" >answer; cat answer; echo
            [[ $(<answer) =~ \\"id\\":\\"([^\\"]+) ]] && ID=${{BASH_REMATCH[1]}}; true; }}
    """
    script = prelude + script.replace("http://127.0.0.1:8000", live_server.url)
    done = subprocess.run(
        [programs[0], "-c", script], env=variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    answers = [json.loads(line) for line in done.stdout.splitlines()]
    assert answers and not any(answer.get("status") == "failed" for answer in answers)


@pytest.mark.parametrize("name", ["library.md", "field-method.md"])
def test_the_librarys_examples_run_as_shown(name):
    examples = blocks(ROOT / "docs" / name, "python")
    assert examples
    for example in examples:
        exec(example, {})


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere_and_every_page_and_picture_is_linked():
    linked, dead = set(), []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = (page.parent / path).resolve() if path else page
            linked.add(target)
            if not target.exists() or (anchor and anchor not in anchors(target)):
                dead.append(f"{page.name}: {path}#{anchor}")
    assert dead == []
    assert {*PAGES[1:], *(ROOT / "docs" / "images").iterdir()} - linked == set()
