import pytest

from solver.errors import InputError
from surveyplan.files import read_network
from surveyplan.files.interviews import read_interviews
from tests import needs
from tests.files.saving import text, ties_in, workbook, zipped

ODK = {
    "talk.csv": "SubmissionDate,intro-respondent_id,meta-instanceID,KEY,SubmitterID,ReviewState\n"
    "2026-01-05T10:00:00Z,007,uuid:a,uuid:a,5,approved\n"
    "2026-01-05T11:00:00Z,8,uuid:b,uuid:b,5,\n"
    "2026-01-05T12:00:00Z,9,uuid:c,uuid:c,5,rejected\n",
    "talk-friends.csv": "who-friend_id,closeness,PARENT_KEY,KEY\n"
    "9,1,uuid:a,uuid:a/friends[1]\n8,2,uuid:a,uuid:a/friends[2]\n8,1,uuid:c,uuid:c/friends[1]\n",
    "talk-animals.csv": "kind,PARENT_KEY,KEY\ngoat,uuid:b,uuid:b/animals[1]\n",
    "media/1.jpg": b"\xff\xd8\0",
}
KOBO = {
    "talk": [["intro/id", "_id", "_uuid", "_index"], ["007", 551, "a", 1], [8, 552, "b", 2]],
    "friends": [
        ["friends/alter", "_index", "_parent_table_name", "_parent_index", "_submission__uuid"],
        [9, 1, "talk", 1, "a"],
        [8, 2, "talk", 1, "a"],
    ],
}
CANVAS = {
    "x/007_s1_ego.csv": "networkCanvasEgoUUID,networkCanvasCaseID\ne1,007\n",
    "x/8_s2_ego.csv": "networkCanvasEgoUUID,networkCanvasCaseID\ne2,8\n",
    "x/007_s1_attributeList_Person.csv": "nodeID,networkCanvasEgoUUID,networkCanvasUUID,name,"
    "roster_id\n1,e1,u1,Li,9\n2,e1,u2,Omar,8\n",
    "x/007_s1_edgeList_knows.csv": "edgeID,from,to,networkCanvasEgoUUID,networkCanvasUUID,"
    "networkCanvasSourceUUID,networkCanvasTargetUUID\n1,1,2,e1,t1,u1,u2\n",
}
TRELLIS = {
    "edges.csv": "question,survey_id,question_dk_rf,question_no_one,edge_id,ego_id,alter_id\n"
    "talk,s1,,,e1,007,9\nmoney,s1,Refused,,,,\nhealth,s1,,,e2,007,8\ntalk,s1,,,e3,007,gone\n"
    "talk,s2,,1,,,\n",
    "interviews.csv": "interview_id,survey_id,respondent_id\ni1,s1,007\ni2,s2,8\n",
    "respondents.csv": "respondent_id,respondent_name,deleted_at\n007,A,\ngone,B,2026-01-01\n",
}
EXPORTS = {
    "odk zip": zipped(ODK),
    "odk tables": [text(content, name) for name, content in ODK.items() if ".csv" in name],
    "kobo": workbook(KOBO),
    "kobo csv": text('"id";"g/friends";"g/friends/9";"_id";"_uuid"\n007;9 8;1;1;a\n8;;0;2;b\n'),
    "kobo, a submission a tie": text("g/ego,g/alter,_UUID\n007,9,a\n007,8,b\n8,,c\n"),
    "network canvas": zipped(CANVAS),
    "trellis": zipped(TRELLIS),
    "wide": text("id,friend1,friend2,friend3\n007,9,8,9\n8,0,0,\n"),
    "long": text("respondent,contact\n007,9\n8,\n007,8\n"),
}


def answers(source, **options):
    found = read_interviews(source, **options).interviews
    return [(interview.person, list(interview.contacts)) for interview in found]


@pytest.mark.parametrize("system", EXPORTS)
def test_every_system_gives_the_same_interviews_in_the_order_named(system):
    assert answers(EXPORTS[system]) == [("007", ["9", "8"]), ("8", [])]


@pytest.mark.parametrize("system", EXPORTS)
def test_an_export_is_also_a_network(system):
    between = {"8-9"} if system == "network canvas" else set()
    assert ties_in(EXPORTS[system]) == {"007-9", "007-8"} | between


def test_network_canvas_ties_between_alters_can_be_left_out_or_taken_alone():
    assert ties_in(zipped(CANVAS), relation="nominations") == {"007-9", "007-8"}
    assert ties_in(zipped(CANVAS), relation="knows") == {"8-9"}


def test_what_an_export_leaves_out_is_announced():
    odk = " ".join(read_interviews(zipped(ODK)).warnings)
    assert "rejected in review: 4" in odk
    assert "talk-animals.csv" in odk
    trellis = " ".join(read_interviews(text(TRELLIS["edges.csv"])).warnings)
    assert "do not say who answered: 6" in trellis


def test_trellis_keeps_no_one_apart_from_dont_know_and_refused():
    content = "ego,alter,question_dk_rf,question_no_one\n1,,Dont_know,\n2,,Refused,\n3,,,1\n"
    found = read_interviews(text(content)).interviews
    assert [interview.outcome for interview in found] == ["dont_know", "refused", "no_one"]


def test_columns_with_other_names_can_be_chosen():
    files = {name: ODK[name].replace("_id", "_x") for name in ("talk.csv", "talk-friends.csv")}
    with pytest.raises(InputError, match="--column target="):
        answers(zipped(files))
    columns = {"id": "respondent_x", "target": "who-friend_x"}
    assert answers(zipped(files), columns=columns)[0] == ("007", ["9", "8"])


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (text(ODK["talk-friends.csv"]), "main table"),
        (text(ODK["talk.csv"]), "give the whole export"),
        (
            zipped(ODK | {"talk-friends.csv": "alter,PARENT_KEY,KEY\n9,uuid:z,uuid:z/f[1]\n"}),
            "row 2.*no submission “uuid:z”",
        ),
        (text(CANVAS["x/007_s1_attributeList_Person.csv"]), "whole zip"),
        (text("id,outcome,friend1\n1,maybe,\n"), "row 2.*not an outcome"),
    ],
)
def test_a_partial_export_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        answers(source)


def test_real_exports_link_their_repeats_to_their_submissions():
    kobo = {"id": "_id", "target": "members.age"}
    assert answers(needs.shared("formats/kobo/data.xlsx"), columns=kobo)[0] == ("20759478", ["56"])
    odk = list(needs.shared("formats/odk-central").iterdir())
    columns = {"id": "area_name", "target": "field_name"}
    first = ("Kensington Carpark 01", ["Conostylis yellow", "Blue bush"])
    assert answers(odk, columns=columns)[0] == first
    canvas = needs.shared("formats/network-canvas/networkCanvasExport.zip")
    named = dict(answers(canvas, columns={"target": "name"}))
    assert (len(named), named["case_1"][:2]) == (10, ["Ethan", "Marcus"])


def test_splitting_a_cell_at_its_spaces_is_said_and_a_semicolon_stops_it():
    split = read_network(("wide.csv", b"id,friends\na,V1 12\n"))
    assert sorted(split.network.labels) == ["12", "V1", "a"]
    assert any("several ids with spaces" in warning for warning in split.warnings)
    whole = read_network(("wide.csv", b"id,friends\na,V1 12;\n"))
    assert (sorted(whole.network.labels), whole.warnings) == (["V1 12", "a"], [])
