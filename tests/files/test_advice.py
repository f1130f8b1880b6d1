"""A flag is heeded or refused, and what a message advises works when it is typed."""

import csv
import io
import json
import re
import shlex

import pytest
from django.core.management import CommandError, call_command

from tests import needs
from tests.files.saving import rows, stata, workbook, zipped

GML = "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 value -1 ] ]"
EDGES, WIDE, MATRIX = "from,to / 1,2", "id,friend1 / 1,2 / 2,1", ",a,b / a,0,1 / b,1,0"


@pytest.fixture
def inspect(tmp_path):
    def run(source, flags=""):
        path = source
        if isinstance(source, str | tuple):
            name, data = rows(source)
            (path := tmp_path / name).write_bytes(data)
        out = io.StringIO()
        try:
            call_command("inspect", str(path), "--json", *shlex.split(flags), stdout=out)
        except CommandError as error:
            return {"refused": True, "warnings": [str(error)]}
        return json.loads(out.getvalue())

    return run


def advice_in(result):
    """The flags in brackets that can be typed as they stand."""
    found = re.findall(r"\((--(?:\"[^\"]*\"|[^)])*)\)\.", " ".join(result["warnings"]))
    return [x for x in found if "HEADING" not in x and x not in ("--nobody", "--layout")]


# A file, the first flags, whether the command stops, and people and ties under each advice.
CASES = [
    ("class,ego,alter / A,1,2 / A,2,3 / B,1,2", "", True, [(5, 3), (3, 2)]),
    ("village,from,to / 1,1,2 / 2,1,3", "", True, [(4, 2), (3, 2)]),
    ("id,group,net1 / 1,a,2 / 2,a,3 / 1,b,3", "", True, [(5, 3), (3, 3)]),
    ("id,village,net1 / 1,a,2 / 2,a,3 / 1,b,3 / 2,b,1", "", False, [(3, 3)]),
    ("id,school / 1,a / 1,b", "--roster", True, [(2, 0)]),
    ("from,to,type / 1,2,friend / 2,3,enemy", "", True, [(3, 1), (3, 2)]),
    ("from,to,feeling / 1,2,likes / 2,3,dislikes", "", True, [(3, 1), (3, 2)]),
    ("from,to,knows / 1,2,1 / 2,3,0", "", True, [(3, 1), (3, 2)]),
    ("from,to,link / 1,2,1 / 2,3,0", "", False, [(3, 2)]),
    ("from,to,tie / 1,2,1 / 2,3,2", "", False, [(3, 1)]),
    ("from,to,weight / 1,2,1 / 2,3,0", "", False, [(3, 1)]),
    ("id,friend1 / 01,2 / 02,3 / 03,1", "", True, [(3, 3), (6, 3)]),
    ("id,Full name,friend1 / 1,Al,Bo / 2,Bo,Al", "", True, [(2, 1), (4, 2)]),
    ("id,friend1,friend2 / 1,2,0 / 2,999,999", "", False, [(3, 2)]),
    ("id,friend1 / 1,none / 2,1", "", False, [(3, 2)]),
    ("id,friend1 / 70,99 / 71,99 / 72,99 / 73,70", "", True, [(4, 1), (5, 4)]),
    ("id,friend1,friend2 / 0,1,2 / 1,0,0", "", True, [(3, 2), (3, 2)]),
    ("id,friend1,Who else? / A1,A2,A3 / A2,,A3 / A3,,", "", False, [(3, 3)]),
    ("ego,alter,also / A1,A2,A3 / A1,A4,A2 / A2,A3,A4", "", False, [(4, 5)]),
    ("id,friend1,advice1 / 1,2,3", "", False, [(2, 1)]),
    ("id,q1,q2 / 1,2,3 / 2,4,1 / 3,4, / 4,,", "", False, [(4, 4)]),
    ("id,friend1 / A,B;C / B,", "", False, [(3, 1)]),
    ("when,who,whom,where / 7,1,2,x / 8,2,3,x / 9,3,1,x", "", True, [(3, 3)]),
    ("20 1 2 / 40 2 3 / 60 3 1 / 80 1 3", "--no-header", True, [(3, 3), (7, 4), (7, 8)]),
    ("batch,ego,alter / N,1,2 / N,2,3 / S,1,3 / S,2,1", "", False, [(6, 4)]),
    ("district,ego,alter / N,1,2 / S,1,3", "", True, [(4, 2), (3, 2)]),
    (",Al,Bo,Cy / Al,0,1,0 / Bo,0,0,1", "", True, [(3, 2)]),
    ("id,friend1,friend2 / A,B,X / B,X,X / C,A,X", "", True, [(3, 2), (4, 5)]),
    ("source,target / 1,2 / 2,999 / 3,1", "", False, [(3, 2)]),
    ("Al,Bo / Cy,Di", "", False, [(2, 1)]),
    ("% asym unweighted / 1 2 / 2 1", "", False, [(2, 2)]),
    ("% bip unweighted / 1 1 / 2 1", "", True, [(2, 1)]),
    (",a,b / a,0,-9 / b,-9,0", "", True, [(2, 0)]),
    ("ref,name / 7,Al / 8,Al", "--roster", True, [(2, 0), (2, 0)]),
    ("id,name / 7,Al / 8,Bo", "--number", True, [(2, 0)]),
    ("id,site / 1,Kito / 2,KITO", "--roster", False, [(2, 0)]),
    (GML, "", False, [(2, 1)]),
    (workbook({"A 1": [["id"], [1]], "B": [["id"], [2], [3]]}), "--roster", True, [(1, 0), (2, 0)]),
]


@pytest.mark.parametrize(("source", "flags", "stops", "results"), CASES, ids=range(len(CASES)))
def test_each_advice_gives_the_reading_that_it_names(inspect, source, flags, stops, results):
    first = inspect(source, flags)
    assert ("refused" in first) == stops, first
    followed = [
        inspect(source, f"{flags} {advice}") for advice in advice_in(first) if advice != flags
    ]
    assert [(x.get("people"), x.get("ties")) for x in followed] == results, (first, followed)


@pytest.mark.parametrize(
    ("source", "flags"),
    [
        (EDGES, "--relation kin"),
        (EDGES, "--reverse"),
        (EDGES, "--column name=to"),
        (EDGES, "--column outcome=to"),
        (WIDE, "--column tie=friend1"),
        (WIDE, "--column age=friend1"),
        (WIDE, "--relation kin"),
        (MATRIX, "--local-ids"),
        (MATRIX, "--relation kin"),
        (MATRIX, "--column site=a"),
        *((GML, flag) for flag in ("--nobody 0", "--layout wide", "--no-header", "--local-ids")),
        *((GML, flag) for flag in ("--delimiter tab", "--column source=a", "--column tie=x")),
        *((WIDE, f"{flag} --roster") for flag in ("--nobody 0", "--directed", "--weight w")),
        *((WIDE, f"{flag} --roster") for flag in ("--layout wide", "--column target=friend1")),
        (workbook({"S": [[1, 2]]}), "--delimiter tab"),
        (workbook({"S": [[1, 2]]}), "--encoding cp1252"),
        (stata({"source": [1], "target": [2]}), "--no-header"),
        (zipped({"a.csv": "networkCanvasEgoUUID,networkCanvasCaseID\ne,1\n"}), "--local-ids"),
    ],
    ids=lambda value: value if isinstance(value, str) and value.startswith("--") else "",
)
def test_a_flag_that_cannot_apply_is_refused(inspect, source, flags):
    result = inspect(source, flags)
    assert result.get("refused")
    assert flags.split()[0] in result["warnings"][0]


def test_the_collected_misreadings_are_read_rightly_or_named(inspect):
    folder = needs.shared("misread")
    for case in csv.DictReader(io.StringIO((folder / "cases.csv").read_text("utf-8"))):
        result = inspect(folder / case["file"], case["flags"])
        counts = {key: int(case[key]) for key in ("people", "ties") if case[key]}
        word = case["or_a_message_naming"]
        is_named = word and word in " ".join(result["warnings"])
        assert is_named or (counts and counts.items() <= result.items()), case
        for advice in advice_in(result):
            assert "refused" not in inspect(folder / case["file"], f"{case['flags']} {advice}")
