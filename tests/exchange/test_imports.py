import json

import pytest
from django.core.management import CommandError, call_command

from surveyplan.exchange import report_import
from surveyplan.models import Study
from surveyplan.studies.identity.withdrawal import withdraw
from surveyplan.studies.reference import current_reference, load_reference
from tests.files.saving import pairs

INTERVIEWS = "id,friend1,friend2\np01,p03,p02\np02,0,0\np03,p01,\n"


def test_a_roster_is_corrected_and_extended_without_disturbing_the_plan(send, field):
    before = field.listed()
    content = f"id,name,age\n{min(before)},Asha,\np31,Juma,40\n"
    preview = send("roster", content, dry_run=True)
    assert (preview.status_code, field.study.people.count()) == (200, 30)
    answer = send("roster", content)
    assert (answer.status_code, answer.json()) == (201, preview.json())
    assert [answer.json()[key] for key in ("people", "added", "changed")] == [31, 1, 1]
    after = field.listed()
    assert (list(after), after[min(before)]["name"]) == (list(before), "Asha")
    assert [send("roster", content).json()[key] for key in ("added", "changed")] == [0, 0]


@pytest.mark.parametrize(
    ("content", "fields", "message"),
    [
        ("id\nnew\np01\nnew\n", {}, "row 4"),
        (f"id,name\nnew,A\nlong,{'x' * 300}\n", {}, "row 3"),
        ("id\nnew\nP01\n", {}, "the roster has “p01”"),
        ("ref,name\nnew,A\n", {}, "(column id=HEADING)"),
        ("id\nnew\n", {"encoding": "klingon"}, "not an encoding"),
        ("id\nnew\n", {"column": "id"}, "ROLE=HEADING"),
        ("", {}, "empty"),
    ],
)
def test_a_faulty_roster_imports_nobody(send, study, content, fields, message):
    answer = send("roster", content, **fields)
    assert (answer.status_code, study.people.count()) == (400, 30)
    assert message in answer.json()["detail"]


def test_columns_are_chosen_over_the_api(send, study):
    send("roster", "ref,who\nnew,Asha\n", column=["id=ref", "name=who"], header=True)
    assert study.people.get(roster_id="new").name == "Asha"


def test_a_reference_with_a_stranger_is_refused_unless_they_may_join(send, study):
    content = "source,target\np01,p02\np02,zed\n"
    refusal = send("reference", content)
    assert "row 3: “zed” is not in the roster" in refusal.json()["detail"]
    assert current_reference(study) is None
    assert send("reference", content, allow_unknown=True).json()["added"] == 1
    assert pairs(load_reference(current_reference(study))) == {"p01-p02", "p02-zed"}


@pytest.mark.parametrize(
    ("content", "fields", "tie"),
    [
        ("id,friend1\np01,p02\n", {}, "p02>p01"),
        ("ego,alter\np01,p02\n", {}, "p02>p01"),
        ("source,target\np01,p02\n", {}, "p01>p02"),
        ("source,target\np01,p02\n", {"direction": "backward"}, "p02>p01"),
        ("source,target,type\np01,p02,Undirected\n", {}, "p01-p02"),
    ],
)
def test_in_a_study_of_influencers_the_person_named_influences(send, study, content, fields, tie):
    Study.objects.update(ties="influencer")
    assert send("reference", content, **fields).status_code == 201
    assert pairs(load_reference(current_reference(study))) == {tie}


def test_interviews_become_reports_once_whatever_the_files_name_and_order(send, study, monkeypatch):
    monkeypatch.setattr(report_import, "BATCH", 2)
    assert send("reports/import", INTERVIEWS).json()["new"] == 3
    stored = dict(study.reports.values_list("roster_id", "contacts"))
    assert stored == {"p01": ["p03", "p02"], "p02": [], "p03": ["p01"]}
    state = (Study.objects.get().revision, study.events.count())
    header, *rows = INTERVIEWS.splitlines()
    again = send("reports/import", "\n".join([header, *reversed(rows)]), name="copy.csv").json()
    assert (again["new"], again["duplicate"], study.reports.count()) == (0, 3, 3)
    assert (Study.objects.get().revision, study.events.count()) == state


def test_a_changed_answer_is_flagged_and_overwrites_nothing(send, study):
    send("reports/import", INTERVIEWS)
    answer = send("reports/import", INTERVIEWS.replace("p03,p01", "p03,p09")).json()
    assert (answer["new"], answer["flagged"]) == (1, 1)
    assert study.people.get(roster_id="p03").report.contacts == ["p01"]


def test_importing_again_does_not_bring_back_someone_who_withdrew(send, study):
    send("reports/import", INTERVIEWS)
    withdraw(study.people.get(roster_id="p01"), None)
    assert send("reports/import", INTERVIEWS).json()["new"] == 0
    assert study.reports.get(person__roster_id="p01").contacts is None


@pytest.mark.parametrize("content", [INTERVIEWS + "p04,p99,\n", INTERVIEWS + "zed,,\n"])
def test_interviews_with_a_stranger_import_nothing_unless_kept_for_review(send, study, content):
    refusal = send("reports/import", content)
    assert ("row 5" in refusal.json()["detail"], study.reports.count()) == (True, 0)
    assert send("reports/import", content, allow_unknown=True).json()["flagged"] == 1


def test_one_contradictory_interview_imports_nothing(send, study):
    answer = send("reports/import", "id,outcome,friend1\np01,,p02\np02,refused,p03\n")
    assert ("row 3" in answer.json()["detail"], study.reports.count()) == (True, 0)


def test_imported_interviews_carry_a_plan_forward(send, field):
    first = field.assignments()
    rows = "".join(f"{person},{' '.join(field.contacts(person))}\n" for person in first)
    send("reports/import", "id,contacts\n" + rows)
    traced = field.assignments()
    assert traced
    assert set(traced) <= {c for person in first for c in field.contacts(person)} - set(first)


def test_the_commands_import_and_export(study, tmp_path, capsys):
    source, target = tmp_path / "in.csv", tmp_path / "out.csv"
    source.write_text(INTERVIEWS)
    call_command("import", "reports", str(source), "--study", "test study", "--json")
    assert json.loads(capsys.readouterr().out)["new"] == 3
    call_command("export", "ties", str(target), "--study", str(study.pk))
    assert target.read_text("utf-8-sig").splitlines()[1:] == [
        "p01,p02,Undirected",
        "p01,p03,Undirected",
    ]
    with pytest.raises(CommandError, match="--force"):
        call_command("export", "ties", str(target), "--study", "Test study")
    with pytest.raises(CommandError, match="There are: Test study"):
        call_command("import", "roster", str(source), "--study", "other")
