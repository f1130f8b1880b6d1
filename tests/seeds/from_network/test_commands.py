import json
import subprocess
import sys
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from solver import InputError
from solver.methods import METHODS
from surveyplan.seeds.inputs import Reader

# At p = 1 and directed, 007 reaches 4 people, b reaches 3, and c reaches 2.
TIES = "source,target,strength\n007,a1,1\n007,a2,1\n007,a3,0\nb,b1,1\nb,b2,1\nc,c1,1\n"
PEOPLE = ["007", "a1", "a2", "a3", "b", "b1", "b2", "c", "c1"]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sites = "".join(f"{id_},{'South' if id_[0] == 'c' else 'North'}\n" for id_ in PEOPLE)
    for name, text in {
        "ties.csv": TIES,
        "roster.csv": f"id,site\n{sites}alone,South\n",
        "weights.csv": "id,weight\n" + "".join(f"{id_},{int(id_ == 'c1')}\n" for id_ in PEOPLE),
        "costs.csv": "id,cost\n007,50\nb,10\nc,10\n",
        "coupons.csv": "coupon,id\n1,b\n1,b1\n2,b2\n2,b\n3,c\n4,b\n5,c\n5,c1\n",
        "barred.csv": "id\n007\n",
    }.items():
        (tmp_path / name).write_text(text)


def printed(line):
    out = StringIO()
    call_command(*line.split(), stdout=out, stderr=StringIO())
    return out.getvalue()


def answer(line):
    return json.loads(printed(f"{line} --json"))


def seeds(flags):
    return answer(f"seeds ties.csv --directed --p 1 {flags}")["seeds"]


def test_seeds_prints_one_json_object_and_needs_no_data_folder(tmp_path, monkeypatch, pytestconfig):
    monkeypatch.setenv("SURVEYPLAN_HOME", str(tmp_path / "home"))
    manage = pytestconfig.rootpath / "manage.py"
    line = [sys.executable, manage, "seeds", "ties.csv", "--k=2", "--p=1", "--directed", "--json"]
    result = json.loads(subprocess.run(line, capture_output=True, check=True).stdout)
    assert result["seeds"] == ["007", "b"]
    assert result["spread"] == pytest.approx(7, rel=0.05)
    assert result["solve_seconds"] > 0
    assert result["certificate"]["lower"] <= 7 <= result["certificate"]["upper"]
    assert not (tmp_path / "home").exists()


@pytest.mark.parametrize("method", METHODS)
def test_every_method_runs_from_the_command(method):
    text = printed(f"seeds ties.csv --directed --k 2 --p 1 --method {method} --samples 2000")
    assert "2 seeds reach about" in text
    assert "007" in text


def test_constraints_change_the_seeds():
    assert seeds("--k 1 --exclude 007") == seeds("--k 1 --exclude-file barred.csv") == ["b"]
    assert seeds("--k 1 --already-seeded 007,b") == ["c"]
    assert seeds("--k 2 --roster roster.csv --quota 1") == ["007", "c"]
    assert seeds("--k 1 --roster roster.csv --quota North=0") == ["c"]
    assert seeds("--k 1 --weights weights.csv")[0] in ("c", "c1")


def test_costs_and_a_budget_leave_out_the_dear_seed():
    flags = "--k 3 --method MultiCritMdelta --costs costs.csv --default-cost 30 --budget 20"
    assert seeds(flags) == ["b", "c"]


def test_the_answers_to_questions_are_in_words():
    text = printed("seeds ties.csv --directed --p 1 --k 3 --method lisa --target 6.5")
    assert "Take the first 2 seeds" in text
    text = printed("seeds ties.csv --directed --p 1 --method mdelta --seeds b,c --delta 0.9")
    assert "At least 5 people, with probability 90%" in text


def test_observed_cascades_need_neither_ties_nor_p():
    result = answer("seeds --cascades coupons.csv --roster roster.csv --k 2")
    assert (result["method"], result["seeds"], result["people"]) == ("inf-sample", ["b", "c"], 10)


def test_seeds_written_to_a_file_can_be_read_by_spread():
    printed("seeds ties.csv --directed --p 1 --k 2 --output seeds.csv")
    result = answer("spread ties.csv --directed --p 1 --seeds-file seeds.csv")
    assert (result["mean"], result["ci95"]) == (7, [7, 7])


def test_spread_takes_p_from_a_column_and_ties_as_mutual_by_default():
    assert answer("spread ties.csv --seeds a1 --p strength")["mean"] == 3
    result = answer("spread ties.csv --seeds b --p 0.5 --runs 20000")
    assert result["ci95"][0] < result["mean"] < result["ci95"][1]
    assert result["mean"] == pytest.approx(2, abs=0.02)
    assert [result["at_least"][chance] for chance in ("0.9", "0.5", "0.1")] == [1, 2, 3]
    assert "1 seed reaches 4.0 of 9 people" in printed("spread ties.csv --seeds a1 --p 1")


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("seeds ties.csv --k 10 --p 0.1", "Cannot choose 10 seeds"),
        ("seeds ties.csv --k 1 --p nan", "from 0 to 1"),
        ("seeds ties.csv --k 1 --p 0,1", "with a point"),
        ("seeds ties.csv --k 1 --p chance", "no column “chance”"),
        ("seeds ties.csv --k 1", "--p 0.1"),
        ("seeds ties.csv --p 0.1", "--k 10"),
        ("seeds ties.csv --k 1 --p 0.9 --model lt", "add up to"),
        ("seeds missing.csv --k 1 --p 1 --method celf", "no method 'celf'"),
        ("seeds missing.csv --k 1 --p 1 --method tim --exclude b", "Use the method auto"),
        ("seeds ties.csv --k 1 --p 1 --quota 1", "--roster"),
        ("seeds ties.csv --k 1 --p 1 --roster roster.csv --quota North", "SITE=NUMBER"),
        ("seeds ties.csv --k 1 --p 1 --output ties.csv", "would overwrite"),
        ("spread ties.csv --seeds 7 --p 1", "'7'"),
        ("spread ties.csv --seeds , --p 1", "empty"),
    ],
)
def test_bad_input_gets_one_plain_message(line, message):
    with pytest.raises(CommandError, match=message):
        printed(line)


@pytest.mark.parametrize(
    "text",
    [
        "cascade,id\nx,1\ny,3\nx,2\n",
        "Coupon code;From;To\nx;1;2\ny;3;\n",
        "cascade,person1,person2\nx,1,2\ny,3,\n",
        'trace,people\nx,"1, 2"\ny,3\n',
    ],
)
def test_cascades_are_read_from_each_layout(text):
    assert Reader().cascades(("coupons.csv", text.encode())) == [["1", "2"], ["3"]]


@pytest.mark.parametrize(
    "text",
    ["id,cost\nb,2.5\n", "Name;ID;Cost (KSh)\nBina;b;2,5\n", "b,2.5\n", "price,who\n2.5,b\n"],
)
def test_costs_are_read_however_they_are_headed(text):
    assert Reader().amounts(("costs.csv", text.encode()), "cost") == {"b": 2.5}


def test_rows_of_no_known_cascade_are_not_taken_for_one():
    with pytest.raises(InputError, match=r"row 3.*does not say which cascade"):
        Reader().cascades(("coupons.csv", b"cascade,id\n1,a\nNA,b\nNA,c\n"))


def test_a_point_that_may_mark_thousands_gets_a_warning():
    reader = Reader()
    assert reader.amounts(("costs.csv", b"id;cost\na;1.250\nb;300\n"), "cost")["a"] == 1.25
    assert "thousands" in reader.warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,cost\nb,1\nb,2\n", "row 3.*also in row 2"),
        ("id,cost\nb,-1\n", "row 2.*below 0"),
        ("id,cost\nb,free\n", "row 2"),
        ("id,cost\n7,1\n", "“7” is not in the network. There is “007”"),
        ("id,age\nb,40\n", "needs the columns id and cost"),
    ],
)
def test_a_faulty_cost_is_pointed_out(text, message):
    with pytest.raises(InputError, match=message):
        Reader(PEOPLE).amounts(("costs.csv", text.encode()), "cost")


def test_the_threshold_model_takes_its_own_flags_and_no_p():
    def run(*words):
        out = StringIO()
        call_command(*words, "ties.csv", "--model", "threshold", "--json", stdout=out)
        return json.loads(out.getvalue())

    one_contact = ["--threshold", "1", "--threshold-deviation", "0"]
    assert run("seeds", "--k", "1", "--directed", *one_contact)["seeds"] == ["007"]
    assert run("spread", "--seeds", "a1", *one_contact, "--steps", "1")["mean"] == 2
    # Two of the hub's contacts win the hub half of the time, and it wins almost nobody.
    assert run("spread", "--seeds", "b1,b2")["mean"] == pytest.approx(2.5, abs=0.02)
    with pytest.raises(CommandError, match="takes no --p"):
        run("seeds", "--k", "1", "--p", "0.1")
    with pytest.raises(CommandError, match="need --model threshold"):
        call_command("seeds", "ties.csv", "--k", "1", "--p", "0.1", "--steps", "2")
