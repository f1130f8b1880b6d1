"""Exports in the layouts of their systems' own source or published samples."""

import numpy as np
import pandas as pd
import pytest
from pyreadstat import read_dta

from solver.errors import InputError
from surveyplan.files import read_network, read_roster, read_table
from surveyplan.files.interviews import read_interviews
from surveyplan.files.writing import Heading, write_table
from tests.files.saving import pairs, rows, spss, stata, text, workbook, zipped

QUALTRICS = [
    ["StartDate", "Status", "Finished", "ResponseId", "ExternalReference", "friend_1", "friend_2"],
    [
        "Start Date",
        "Response Type",
        "Finished",
        "Response ID",
        "External Data Reference",
        "Name\nthem - 1",
        "2",
    ],
    [f'{{"ImportId":"{key}"}}' for key in ("startDate", "status", "finished", "_recordId", *"abc")],
    ["2026-01-05 09:00:00", "Survey Preview", "True", "R_0", "", "test", ""],
    ["2026-01-05 10:00:00", "IP Address", "True", "R_1", "7", "9", "8"],
    ["2026-01-05 11:00:00", "IP Address", "True", "R_2", "8", "-99", "-99"],
    ["2026-01-05 12:00:00", "IP Address", "False", "R_3", "", "", ""],
]
CANVAS_NODES = "nodeID,networkCanvasEgoUUID,networkCanvasUUID"
CANVAS = {
    "7_a_ego.csv": "networkCanvasEgoUUID,networkCanvasCaseID\r\ne1,7\r\n",
    "7_a.graphml": '<graphml><graph><node id="1"/></graph></graphml>',
    "7_a_attributeList_Person.csv": f"{CANVAS_NODES},friend,roster_id\r\n"
    "1,e1,u1,true,9\r\n2,e1,u2,,8\r\n",
    "7_a_attributeList_Clinic.csv": f"{CANVAS_NODES},id\r\n3,e1,u3,C1\r\n",
    "7_a_edgeList_attends.csv": "edgeID,from,to,networkCanvasEgoUUID,networkCanvasUUID,"
    "networkCanvasSourceUUID,networkCanvasTargetUUID\r\n1,1,3,e1,t1,u1,u3\r\n",
    "8_b_ego.csv": "networkCanvasEgoUUID,networkCanvasCaseID\r\ne2,8\r\n",
    "8_b_attributeList.csv": f"{CANVAS_NODES}\r\n",
    "8_b_edgeList.csv": "edgeID,from,to,networkCanvasEgoUUID,networkCanvasUUID\r\n",
    "8_b_adjacencyMatrix.csv": ",\r\n",
}
KOBO_LABELS = {
    "Survey": [
        [
            "start",
            "end",
            "Who are you?",
            "Friends",
            "Friends/Al B",
            "Friends/Cy D",
            "_uuid",
            "_index",
        ],
        ["2026-01-05T09:00", "2026-01-05T09:30", "Al B", "Cy D", 0, 1, "a", 1],
        ["2026-01-05T10:00", "2026-01-05T10:30", "Cy D", "", 0, 0, "b", 2],
    ]
}
MISSING = {97: "Refused", 98: "Don't know"}
EXPORTS = {
    "qualtrics": text(pd.DataFrame(QUALTRICS).to_csv(header=False, index=False)),
    "qualtrics workbook": workbook({"Sheet0": QUALTRICS[:2] + QUALTRICS[3:]}),
    "qualtrics under a title": workbook({"Sheet0": [["Our survey"], *QUALTRICS]}),
    "qualtrics, older": rows(
        "V1,V2,V3,id,friend1,friend2 / ResponseID,Name,StartDate,You,First,Second / "
        "R_1,Anonymous,2026-01-05,7,9,8 / R_2,Anonymous,2026-01-05,8,,"
    ),
    "surveycto, wide": rows(
        "SubmissionDate,id,friends,friends_8,friends_9,friends__99,formdef_version,review_status,KEY"
        " / x,7,9 8,1,1,0,1,APPROVED,uuid:a / x,,9,0,1,0,1,REJECTED,uuid:b"
        " / x,8,-99,0,0,1,1,NONE,uuid:c"
    ),
    "surveycto, long": zipped(
        {
            "talk.csv": "SubmissionDate,id,SET-OF-who,review_status,KEY\n"
            "x,7,uuid:a/who,APPROVED,uuid:a\nx,7,uuid:b/who,REJECTED,uuid:b\nx,8,,APPROVED,uuid:c\n",
            "talk-who.csv": "friend_id,PARENT_KEY,KEY,SET-OF-who\n"
            "9,uuid:a,uuid:a/who[1],uuid:a/who\n"
            "8,uuid:a,uuid:a/who[2],uuid:a/who\n5,uuid:b,uuid:b/who[1],uuid:b/who\n",
            "talk_WIDE.csv": "SubmissionDate,id,friend_id_1,KEY\nx,7,9,uuid:a\n",
            "media/AA_1.m4a": b"\0\1",
        }
    ),
    "odk with recordings": zipped(
        {
            "talk.csv": "SubmissionDate,start,end,id,best_friend1,KEY\n"
            "x,a,b,7,9,uuid:a\nx,a,b,8,,uuid:b\n",
            "talk-more.csv": "alter,PARENT_KEY,KEY\n8,uuid:a,uuid:a/more[1]\n",
            "talk - audit.csv": "instance ID,event,node,start,end\nuuid:a,form start,,1,2\n",
            "media/1.wav": b"RIFF\0\0",
            "media/2.3gp": b"\0\0\0\x18ftyp",
            "media/3.xyz": b"\0",
        }
    ),
    "kobo, boxes only": rows(
        "start,end,id,g/talk/9,g/talk/8,g/talk/7,_uuid / a,b,7,1,1,0,a / a,b,8,0,0,0,b"
    ),
    "redcap checkboxes": rows(
        "record_id,friends___9,friends___8,friends___7,net_complete / 7,1,1,0,2 / 8,0,0,0,2"
    ),
    "redcap labels": rows(
        "Record ID,Friends (choice=9),Friends (choice=8),Complete? / "
        "7,Checked,Checked,Complete / 8,Unchecked,Unchecked,Complete"
    ),
    "redcap events": rows(
        "pin,redcap_event_name,age,friend1,friend2 / 7,enrol_arm_1,30,, / 7,visit_arm_1,,9,8 / "
        "8,enrol_arm_1,31,,"
    ),
    "redcap repeats": rows(
        "record_id,redcap_repeat_instrument,redcap_repeat_instance,roster_id,alter_id / "
        "1,,,7, / 1,alters,1,,9 / 1,alters,2,,8 / 2,,,8,"
    ),
    "network canvas": zipped(CANVAS),
    "trellis": zipped(
        {
            "edge.csv": "question,survey_id,question_dk_rf,question_no_one,ego_id,alter_id\n"
            "talk,s1,NA,NA,7,9\ntalk,s1,NA,NA,7,8\ntalk,s2,NA,1,NA,NA\n",
            "interview.csv": "survey_id,respondent_id,deleted_at,dk_count\ns1,7,NA,0\ns2,8,NA,0\n",
            "respondent.csv": "respondent_id,associated_respondent_id,deleted_at\n"
            "7,NA,NA\n8,NA,NA\n",
        }
    ),
    "stata": stata(
        {"id": [7, 8], "friend1": [9, 98], "friend2": [8, np.nan]},
        value_labels={"friend1": MISSING},
    ),
    "stata 10": stata({"id": ["7", "8"], "friend1": ["9", ""], "friend2": ["8", ""]}, version=114),
    "spss": spss(
        {"id": [7, 8], "friend1": [9, 12], "friend2": [8, 15]},
        missing_ranges={"friend1": [12], "friend2": [{"lo": 10, "hi": 20}]},
    ),
    "spss, yes and no": spss(
        {"ego": [7, 7, 8], "alter": [9, 8, 9], "tie": [1, 1, 2]},
        variable_value_labels={"tie": {1: "Yes", 2: "No"}},
    ),
}
OPTIONS = {"redcap repeats": {"columns": {"id": "roster_id"}}}


@pytest.mark.parametrize("system", EXPORTS)
def test_every_export_gives_the_same_interviews_and_ties(system):
    source, options = EXPORTS[system], OPTIONS.get(system, {})
    found = read_interviews(source, **options).interviews
    assert [(one.person, list(one.contacts)) for one in found] == [("7", ["9", "8"]), ("8", [])]
    assert pairs(read_network(source, **options).network) == {"7-9", "7-8"}


@pytest.mark.parametrize(
    ("system", "words"),
    [
        ("qualtrics", ["previews, tests or spam: 5", "unfinished, with no id: 8"]),
        ("surveycto, long", ["rejected in review: 3"]),
        ("network canvas", ["as not people: Clinic"]),
    ],
)
def test_what_is_left_out_of_an_export_is_said(system, words):
    warnings = " ".join(read_interviews(EXPORTS[system]).warnings)
    assert [word for word in words if word not in warnings] == []


def test_a_rejected_row_stays_out_whatever_the_layout():
    source = rows("SubmissionDate,ego,alter,ReviewState,KEY / x,1,2,,a / x,1,3,rejected,b")
    for layout in (None, "edges"):
        assert pairs(read_network(source, layout=layout).network) == {"1-2"}


def test_types_of_node_are_chosen_where_their_names_do_not_tell():
    files = {name.replace("Person", "Mtu"): content for name, content in CANVAS.items()}
    with pytest.raises(InputError, match="--relation Mtu"):
        read_network(zipped(files))
    assert pairs(read_network(zipped(files), relation="Mtu").network) == {"7-9", "7-8"}


def test_kobos_labels_are_explained_and_can_still_be_read():
    with pytest.raises(InputError, match="XML values"):
        read_network(workbook(KOBO_LABELS))
    for contacts in ({}, {"contacts": "Friends"}):
        found = read_network(workbook(KOBO_LABELS), columns={"id": "Who are you?", **contacts})
        assert pairs(found.network) == {"Al B-Cy D"}


def test_redcaps_events_are_read_together_unless_one_is_chosen():
    source = rows("record_id,redcap_event_name,friend1 / 1,base,2 / 1,end,3 / 2,base,1")
    assert "--relation base" in read_network(source).warnings[0]
    assert pairs(read_network(source).network) == {"1-2", "1-3"}
    assert pairs(read_network(source, relation="end").network) == {"1-3"}


def test_a_redcap_record_is_one_person_whatever_its_repeats_hold():
    source = rows(
        "pin,redcap_event_name,redcap_repeat_instrument,name,age,drug / 1,a,,Al,, / 1,a,meds,,,x / "
        "1,b,,,30, / 2,b,,Bo,41,"
    )
    people = [("1", "Al", "", {"age": "30"}), ("2", "Bo", "", {"age": "41"})]
    assert read_roster(source).people == people


def test_trellis_s_na_is_an_empty_cell_in_a_roster():
    source = rows(
        "respondent_id,respondent_name,associated_respondent_id,deleted_at,current_geo_name / "
        "a,Al,NA,NA,NA / b,Bo,NA,2026-01-01,Kito"
    )
    assert read_roster(source).people == [("a", "Al", "", {})]


def test_a_roster_takes_labels_for_its_details_and_codes_for_its_ids():
    columns = {"id": [101, 102], "village": [1, 2], "sex": [2, 9]}
    labels = {"id": {101: "Al"}, "village": {1: "Kito", 2: "Mavu"}, "sex": {2: "F", 9: "Unsaid"}}
    source = spss(columns, variable_value_labels=labels, missing_ranges={"sex": [9]})
    assert read_roster(source).people == [
        ("101", "", "Kito", {"gender": "F"}),
        ("102", "", "Mavu", {}),
    ]


def test_ids_that_stata_encoded_column_by_column_are_read_from_their_labels():
    ends = {"source": pd.Categorical(["Al", "Bo"]), "target": pd.Categorical(["Bo", "Cy"])}
    codes = {name: column.codes + 1 for name, column in ends.items()}
    labels = {name: dict(enumerate(column.categories, 1)) for name, column in ends.items()}
    assert pairs(read_network(stata(codes, value_labels=labels)).network) == {"Al-Bo", "Bo-Cy"}


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (stata({"id": np.array([5, 123456789], np.float32)}), "row 2.*Stata has rounded"),
        (("a.dta", stata({"id": [1, 2]})[1][:300]), "cannot be opened as a Stata file"),
        (("a.rds", b"X\n\0\0\0\3\0\4\3\1"), r"R data file.*write\.csv"),
        (("a.RData", b"RDX3\nX\n\0\0\0\3"), r"R data file.*write\.csv"),
        (("a.rda", b"\xfd7zXZ\0\0"), r"write\.csv"),
        (("a.mat", b"MATLAB 5.0 MAT-file, Platform: GLNXA64"), "writematrix"),
    ],
    ids=range(6),
)
def test_a_file_of_another_program_is_refused_with_the_way_out(source, message):
    with pytest.raises(InputError, match=message):
        read_roster(source)


def test_stata_is_written_with_labels_and_with_ids_as_text(tmp_path):
    water = Heading("answer:water", "Where from?", {"tap": "A tap", "well": "A well"})
    header = ["id", "age", water, "counts", "if", "Âge " + "x" * 40, "Âge " + "x" * 41]
    table = [["007", "31", "well", True, "Zoë" * 900, 1.5, None], ["8", "", "", False, "", 2, None]]
    (path := tmp_path / "a.dta").write_bytes(write_table(header, table, "dta"))
    data, meta = read_dta(path, output_format="dict")
    assert [values[:1] for values in data.values()] == [
        ["007"],
        [31],
        [2],
        [1],
        ["Zoë" * 900],
        [1.5],
        [""],
    ]
    assert meta.column_names_to_labels["answer_water"] == "Where from?"
    assert meta.variable_value_labels == {
        "answer_water": {1: "A tap", 2: "A well"},
        "counts": {0: "no", 1: "yes"},
    }
    assert read_table(path).texts(2) == ["A well", ""]
    assert read_table(("empty.dta", write_table(header, [], "dta"))).header[:2] == ["id", "age"]
