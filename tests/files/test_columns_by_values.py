"""Tables that their headings alone would get wrong. Each has the ties that its author meant."""

import itertools
import random

import pytest

from solver.errors import InputError
from surveyplan.files import read_network, read_roster
from surveyplan.files.interviews import read_interviews
from surveyplan.files.spelling import similar
from tests.files.saving import pairs, rows, text, zipped

PATH = "1-2 2-3 3-4"


def every_pair(header, cell, pairs=itertools.permutations):
    tied = {(1, 2), (2, 3), (3, 4)}
    lines = [f"{a},{b},{cell((a, b) in tied, a, b)}" for a, b in pairs(range(1, 6), 2)]
    return " / ".join([header, *lines] if header else lines)


def reading(*cases):
    """Each case is a table, its ties, a word that a warning must have (or ""), and options."""
    return pytest.mark.parametrize(
        ("content", "ties", "word", "options"),
        [(*case, {})[:4] for case in cases],
        ids=range(len(cases)),
    )


def check(content, ties, word, options):
    found = read_network(rows(content), **options)
    assert pairs(found.network) == set(ties.split())
    warnings = [text for text in found.warnings if "merged" not in text]
    assert word in " ".join(warnings) if word else warnings == []
    return found


@reading(
    (every_pair("i,j,y", lambda tie, *_: int(tie)), PATH, "“y”"),
    (every_pair("from,to,knows", lambda tie, *_: "Yes" if tie else "No"), PATH, "“knows”"),
    (every_pair("ego,alter,q7", lambda tie, *_: "x" * tie, itertools.combinations), PATH, "“q7”"),
    (every_pair("ego,alter,visits", lambda tie, a, b: b * tie), PATH, "“visits”"),
    (every_pair("ego,alter,weight", lambda tie, *_: tie / 4), PATH, "“weight”"),
    (every_pair("ego,alter,weight", lambda tie, *_: tie / 4), PATH, "no tie", {"weight": "weight"}),
    (every_pair("", lambda tie, *_: int(tie)), PATH, "column 3"),
    (every_pair("ego,alter,same_sex,met", lambda t, a, b: f"{(a + b) % 2},{t}"), PATH, "“met”"),
    (
        every_pair("ego,alter,tie1,tie2", lambda t, a, _: f"{t * (a < 3)},{t * (a == 3)}"),
        PATH,
        "tie2",
    ),
    ("ego,alter,is_tie / 1,2,1 / 1,3,0 / 2,3,1 / 3,4,1 / 4,1,NA", PATH, "2 of 5 rows"),
    ("ego, alter, tie / 1, 2, 1 / 2, 3, 1 / 3, 4, 1 / 4, 1, 0 / 4, 2, 99", PATH, "2 of 5 rows"),
    ("from,to,sign / 1,2,1 / 2,3,1 / 3,4,1 / 4,1,-1", PATH, "“sign”"),
    ("from,to,rating / 1,2,4 / 2,3,-3 / 3,4,1", PATH, "“rating”"),
    ("from,to,kin / 1,2,1 / 2,3,0 / 3,4,0", PATH, "“kin”"),
    ("from,to,a_tie,b_tie / 1,2,1,0 / 2,3,0,1 / 3,4,0,0", "2-3", "", {"columns": {"tie": "b*"}}),
    ("from,to,a_tie,b_tie / 1,2,1,0 / 2,3,0,1", "1-2", "no tie", {"relation": "a_tie"}),
    ("from,to,what / 1,2,Kin / 2,3,work / 3,4,kin", "2-3", "", {"relation": "work"}),
    ("from,to,relationship / 1,2,kin / 2,3,they met in a conflict over land", "1-2 2-3", ""),
    ("from,to,year,rank / 1,2,2019,1 / 2,3,2020,1 / 3,4,2020,2", PATH, ""),
)
def test_a_row_that_says_no_tie_is_no_tie(content, ties, word, options):
    check(content, ties, word, options)


def test_a_zero_far_down_a_long_list_is_seen():
    content = "from,to,tie\n" + "".join(f"{n},{n + 1},{int(n < 900)}\n" for n in range(1000))
    network = read_network(text(content)).network
    assert (network.n, network.tie_count) == (1001, 900)


@reading(
    ("id,friend1,friend2 / 1,2,99 / 2,3,98 / 3,4,99 / 4,99,99", PATH, "98, 99"),
    ("id,friend1 / 1,2 / 2,3 / 3,4 / 4,9999", PATH, "9999"),
    ("id,friend1,friend2 / 1,2,-88 / 2,3,. / 3,4,n/a", PATH, "-88"),
    ("id,friend1,friend2 / 1,2,Don't know / 2,3,none / 3,4,REFUSED", PATH, "Don't know"),
    ("id,friends / 1,2 / 2,3 / 3,4 / 4,no one", PATH, "no one"),
    ("id,friend1 / P1,P2 / P2,888 / P3,888", "P1-P2", "888"),
    ("id,friend1 / 1001,1002 / 1002,99 / 1003,99", "1001-1002", "99"),
    ("name,friend1 / Al,Bo / Bo,DK", "Al-Bo", "DK"),
    ("name,friend1 / Al,Bo / Bo,NA / Cy,NA", "Al-Bo", "NA"),
    ("village,id,friend1 / A,1,2 / A,2,999 / B,1,999 / B,2,1", "A-1-A-2 B-1-B-2", "999"),
    ("ego,alter / 1,2 / 2,3 / 3,4 / 4,999 / 5,999", PATH, "999"),
    ("ego,alter / 1,2 / 2,3 / 3,4 / 4,0 / 5,0", PATH, "nobody: 0"),
    ("ego,alter / 1,2 / 2,3 / 3,4 / 4,nobody", PATH, "nobody"),
    ("source,target / 1,2 / 2,3 / 3,4 / 4,-9 / 1,-9", PATH, "-9"),
    ("ego,alter / 1,2 / 2,3 / 3,4 / 4,55", PATH, "", {"nobody": "55"}),
    ("site,ego,alter / A,1,2 / A,2,0 / B,1,0", "A-1-A-2", "", {"nobody": "0", "local_ids": True}),
    (",a,b,c / a,0,1,9 / b,1,0,0 / c,9,0,0", "a-b", "", {"nobody": "9"}),
    (",a,b,c / a,0,1,9 / b,1,0,0 / c,9,0,0", "a-b a-c", "--nobody 9"),
    ("from,to / 1,99 / 2,99 / 3,120 / 120,4", "1-99 2-99 120-3 120-4", ""),
    ("id,friend1 / 97,99 / 98,99 / 100,97", "97-99 98-99 100-97", ""),
    ("id,friend1 / 1,999 / 2,999 / 999,1", "1-999 2-999", ""),
    ("id,friend1 / 1,2 / 2,999 / 3,999", "1-2 2-999 3-999", "", {"roster_ids": {"999"}}),
    ("id,friend1,friend2 / 1,2, / 2,7,7 / 3,1,", "1-2 2-7 1-3", "twice"),
    ("id,friend1 / 1,2 / 2,40 / 3,40 / 4,40", "1-2 2-40 3-40 4-40", "“40” is named 3 times"),
)
def test_a_code_for_nobody_is_no_person(content, ties, word, options):
    check(content, ties, word, options)


@reading(
    ("id,friend1,friend2,friend3,friend4 / 1,,1,, / 2,,,1, / 3,,,,1 / 4,,,,", PATH, ""),
    ("id,friend_1,friend_2,friend_3 / 1,0,1,99 / 2,n/a,0,1 / 3,-9,-9,-9", "1-2 2-3", ""),
    ("id,talk_A1,talk_B2,talk_C3 / A1,no,yes,no / B2,no,no,yes", "A1-B2 B2-C3", ""),
    ("id,q5_101,q5_102,q5_103 / 101,0,1,0 / 102,0,0,1 / 103,0,0,0", "101-102 102-103", ""),
    ("id,q_1,q_2,q_3,q_4 / 1,0,1,0,0 / 2,0,0,1,0 / 3,0,0,0,1 / 4,0,0,0,0", PATH, "tick box"),
    ("id,friend_p_01,friend_p_02 / P-01,FALSE,TRUE / P-02,FALSE,FALSE", "P-01-P-02", ""),
    ("id,name,age,Al,Bo,Cy / Al,A,3,0,1,0 / Bo,B,4,0,0,1 / Cy,C,5,0,0,0", "Al-Bo Bo-Cy", ""),
    ("id,friends/11,friends/12,friends/999 / 11,0,1,0 / 12,0,0,1 / 13,0,0,1", "11-12", "999"),
    ("id,x_1,x_2,x_3 / 1,0,1,0 / 2,0,0,1", "1-2 2-3", "", {"columns": {"contacts": "x_*"}}),
    ("id,friend1,friend2 / 1,0,0 / 2,1,0 / 3,1,0", "1-2 1-3", ""),
    ("id,friend1,friend2 / 1,2,0 / 2,3,1 / 3,4,0", PATH, ""),
    ("id,friend1,owns_1,owns_2 / 11,12,1,1 / 12,13,0,1", "11-12 12-13", ""),
)
def test_tick_boxes_name_the_person_in_their_heading(content, ties, word, options):
    check(content, ties, word, options)


@reading(
    ("id,friend1,lend1,lend2 / 1,2,, / 2,,3, / 3,,,4", PATH, "lend"),
    ("id,friend1,q9a,q9b / A1,A2,A3, / A2,,A3,A1 / A3,,,", "A1-A2", "q9a"),
    ("id,friend1,spouse / 501,502,503 / 502,,504 / 503,,501", "501-502", "spouse"),
    ("id,friend1,dislike1 / 501,502,503 / 502,,501 / 503,,", "501-502", "dislike1"),
    ("id,q1,q2 / A1,A2, / A2,A3,A1 / A3,,", "A1-A2 A2-A3", "q1, q2"),
    ("id,friend,advisor / 501,502,503 / 502,503,501", "501-502 502-503", "advisor"),
    ("ego,alter,alter_b / A1,A2,A3 / A2,A3,A1", "A1-A2 A2-A3", "alter_b"),
    ("id,alter1,alter2,age_alter1,closeAlter2 / 1,2,,4, / 2,3,,1, / 3,,4,,2", PATH, ""),
    ("id,alter1,alter2,how_alter1,how_alter2 / 11,12,,1, / 12,13,11,2,1", "11-12 12-13", ""),
    ("id,alter1,alter2,talk1,talk2 / 1,2,,3, / 2,3,,1, / 3,4,,4, / 4,,,,", PATH, "talk1"),
    ("id,friend1,money1,money2 / 1,2,5,6 / 2,1,6,", "1-2", "money2"),
    ("respondent,i,j / A1,A1,A2 / A1,A3,A1 / A2,A2,A3", "A1-A2 A1-A3 A2-A3", "“respondent”"),
    ("ego,alter / 7,1 / 7,2 / 8,1 / 8,2 / 9,1", "1-7 2-7 1-8 2-8 1-9", "own list"),
    ("id,friend1,q9 / 1,2,3 / 2,999,1 / 3,999,2", "1-2", "q9"),
    ("id,friend1,called / P01,P02,P07 / P02,P01,P08", "P01-P02", "called"),
    ("id,friend1,n_friends,internet1 / 1,2,1,1 / 2,3,1,0 / 3,4,1,1", PATH, ""),
    ("id,friend1,contact1 / 11,12,daily / 12,13,weekly", "11-12 12-13", ""),
    ("id,friend1,friends / 11,12,1 / 12,13,1 / 13,,0", "11-12 12-13", ""),
    ("id,household,age,friend1 / 1,1,4,2 / 2,1,3,3 / 3,2,2,4 / 4,3,1,", PATH, ""),
    ("id,friend_1_1,friend_1_2,friend_2_1 / 1,2,3,4 / 4,,,", "1-4", "", {"relation": "friend_2"}),
    ("id,net11,net12,net21 / 1,2,3,4", "1-2 1-3", "", {"relation": "net1"}),
    ("id,a1,b1 / 1,2,3", "1-3", "", {"relation": "b", "columns": {"contacts": "a1,b1"}}),
)
def test_a_column_that_holds_people_is_read_or_named(content, ties, word, options):
    check(content, ties, word, options)


@reading(
    ('id,friend1 / 101,"102,103" / 102,103', "101-102 101-103 102-103", "several"),
    ("id,friend1,friend2 / 1,2 3, / 3,4,", "1-2 1-3 3-4", "several"),
    ("id,friends / A,\"['B', 'C']\" / B,[] / C,['A']", "A-B A-C", ""),
    ("ego,alter / 1,2|3 / 3,4", "1-2 1-3 3-4", "several"),
)
def test_a_cell_may_list_several_people(content, ties, word, options):
    check(content, ties, word, options)


def test_a_slip_among_tick_boxes_is_refused():
    with pytest.raises(InputError, match="row 2, column “friend_1”: “o” is neither"):
        read_network(rows("id,friend_1,friend_2 / 1,o,1 / 2,1,0"))


def test_a_name_with_a_comma_is_one_person():
    found = read_network(rows('name,friend1 / "Devi, Asha","Li, Wei" / "Li, Wei","Ali, Juma"'))
    assert set(found.network.labels) == {"Devi, Asha", "Li, Wei", "Ali, Juma"}


@reading(
    ("id,friend1 / a1,A2 / a2,a3 / a3,", "A2-a1 a2-a3", "“a2” and “A2”"),
    ("id,friend1 / H-1,H2 / H-2,h 03 / H-3,", "H-1-H-2 H-2-H-3", "", {"match_spelling": True}),
    ("from,to / 01,2 / 02,3", "01-2 02-3", "“02”"),
    ("from,to / 01,2 / 02,3", "01-02 02-3", "", {"match_spelling": True}),
    ("from,to / 1-12,11-2 / 11-2,1120", "1-12-11-2 11-2-1120", ""),
    ("id,name,friend1 / 1,Al,2 / 2,Bo,al", "1-2 2-al", "names, not ids"),
    ("hhid,friend1 / 1,2 / 2,3 / 3,4", PATH, "“hhid”"),
    (
        "ego_village,ego,alter_village,alter / A,1,B,1 / B,1,,2",
        "A-1-B-1 B-1-B-2",
        "",
        {"local_ids": True},
    ),
    ("id,friend1 / 1,Al / 2,Bo / 3,Cy", "1-Al 2-Bo 3-Cy", "nobody who is named"),
)
def test_ids_that_do_not_meet_are_noticed(content, ties, word, options):
    check(content, ties, word, options)


@reading(
    (",0,1 / 0,11,12 / 1,12,13 / 2,13,14", "11-12 12-13 13-14", ""),
    (",a,b,w / 0,11,12,0.5 / 1,12,13,0.5 / 2,13,14,0.5", "11-12 12-13 13-14", ""),
    ("Unnamed: 0,giver,taker / 0,1,2 / 1,2,3 / 0,3,4", PATH, ""),
    ("X,V1,V2 / 1,1,2 / 2,2,3 / 3,3,4", PATH, ""),
    ('"V1" "V2" / "5" 1 2 / "9" 2 3 / "12" 3 4', PATH, ""),
    ("from to / 4 1 2 / 7 2 3 / 9 3 4", PATH, ""),
    ('"","id","friend1" / "7",1,2 / "8",2,3 / "9",3,4', PATH, ""),
    (",0,1,2 / 0,0,1,0 / 1,1,0,1 / 2,0,1,0", "0-1 1-2", ""),
    ('"","V1","V2","V3" / "1",0,2,0 / "2",2,0,5 / "3",0,5,0', "1-2 2-3", ""),
    (
        ",friend1,friend2,friend3 / friend1,0,1,0 / friend2,1,0,0 / friend3,0,0,0",
        "friend1-friend2",
        "",
    ),
    ('"","Al.B","Cy.D" / "Al-B",0,1 / "Cy-D",1,0 / "Total",1,1', "Al-B-Cy-D", "total"),
    ("id,friend1 / Your number,Who is your friend? / 1,2 / 2,3 / 3,4", PATH, "second row"),
    ("4 3 / 1 2 .5 / 2 3 .5 / 3 4 .5", PATH, "counts people"),
    ("4 4 3 / 1 2 / 2 3 / 3 4", PATH, "counts people"),
)
def test_row_numbers_and_counts_are_not_people(content, ties, word, options):
    check(content, ties, word, options)


@pytest.mark.parametrize(
    "content",
    [
        '"id" "grade" / 7 10 / 8 11',
        '"id" "grade" / "1" 7 10 / "3" 8 11',
        "id grade / 7 10 / 8 11",
        ",id,grade / 0,7,10 / 1,8,11",
    ],
)
def test_a_roster_from_r_or_pandas_has_only_its_own_columns(content):
    people = read_roster(rows(content)).people
    assert [(p.id, p.attributes) for p in people] == [
        ("7", {"grade": "10"}),
        ("8", {"grade": "11"}),
    ]


MATRIX = "0,1,0\n1,0,1\n0,1,0\n"


@pytest.mark.parametrize(
    ("matrix", "key"),
    [
        (MATRIX, "31\n17\n25\n"),
        (MATRIX, "id,name\n31,Al\n17,Bo\n25,Cy\n"),
        (MATRIX, "key\n31\n17\n25\n"),
        ("V1,V2,V3\n" + MATRIX, "pid\n31\n17\n25\n"),
        (",0,1,2\n0,0,1,0\n1,1,0,1\n2,0,1,0\n", "31,Al\n17,Bo\n25,Cy\n"),
    ],
)
def test_a_key_file_names_the_rows_of_a_matrix(matrix, key):
    for files in ({"adj.csv": matrix, "key.csv": key}, {"z.csv": matrix, "a.csv": key}):
        assert pairs(read_network(zipped(files)).network) == {"17-31", "17-25"}
    with pytest.raises(InputError, match="3 rows, and the list of people beside it has 4"):
        read_network([text(matrix), text(key + key.splitlines()[-1].replace("25", "99"), "k")])


@pytest.mark.parametrize(
    "content",
    [
        "id,recruiter_id,age / 1,0,30 / 2,1,31 / 3,1,32 / 4,3,33 / 5,0,34",
        "id,Referred by / 1,seed / 2,1 / 3,1 / 4,3 / 5,seed",
        "participant_id,recruiter.id / 1,NA / 2,1.0 / 3,1.0 / 4,3.0 / 5,-1",
        "ID,CouponR,Coupon1,Coupon2 / 1,,AA,BB / 2,AA,CC,DD / 3,BB,EE, / 4,EE,, / 5,,FF,GG",
        "id,coupon_1,coupon_2,own_coupon / 1,11,12,0 / 2,0,0,11 / 3,13,0,12 / 4,0,0,13 / 5,0,0,0",
        "id,coupon,coupons given / 1,,a;b / 2,a,c;d / 3,b,e / 4,e, / 5,,",
        "id,coupon1,coupon2 / 1,2,3 / 2,6,7 / 3,4,8 / 4,, / 5,9,",
        "RDS / 5 2 0 / 1 9 0 11 12 / 2 9 11 0 0 / 3 9 12 13 0 / 4 9 13 0 0 / 5 9 0 0 0",
    ],
)
def test_a_referral_runs_from_the_recruiter_to_the_recruit(content):
    found = read_network(rows(content), directed=True)
    assert (pairs(found.network), found.network.n) == ({"1>2", "1>3", "3>4"}, 5)
    assert found.warnings == []


def test_every_column_is_accounted_for():
    def uses(found):
        return {account.column: account.read_as for account in found.accounts}

    wide = rows(",id,age,friend1,note / 0,1,30,2,hello / 1,2,31,1,")
    expected = {"column 1": "row numbers", "id": "id", "age": "left out", "friend1": "contacts"}
    assert (
        uses(read_network(wide)) == uses(read_interviews(wide)) == expected | {"note": "left out"}
    )
    assert uses(read_roster(wide)) == expected | {"age": "age", "friend1": "kept", "note": "kept"}
    edges = read_network(rows("from,to,question,w,when / 1,2,kin,.5,May"), weight="w")
    assert list(uses(edges).values()) == ["source", "target", "question", "weight", "left out"]
    gml = 'graph [ node [ id 1 label "a" age 3 ] node [ id 2 label "b" ] '
    gml += "edge [ source 1 target 2 w 1 ] ]"
    assert uses(read_network(text(gml))) == dict.fromkeys(["id", "age", "w"], "left out") | {
        "label": "id"
    }


@pytest.mark.parametrize(
    "content",
    [
        "source,target,question / 1,2,friend / 1,2,advice / 2,3,advice",
        "id,friend1,advice1 / 1,2,2 / 2,,3",
        "ego,alter,friend_tie,advice_tie / 1,2,1,1 / 2,3,0,1 / 3,1,0,0",
    ],
)
def test_each_name_keeps_its_question(content):
    named = read_network(rows(content), questions=True).nominations
    assert [(a, b, question.removesuffix("_tie")) for a, b, question in named] == [
        ("1", "2", "friend"),
        ("1", "2", "advice"),
        ("2", "3", "advice"),
    ]


def test_interviews_in_a_table_of_pairs_keep_those_who_named_nobody():
    found = read_interviews(rows(every_pair("ego,alter,tie", lambda tie, *_: int(tie))))
    named = {one.person: list(one.contacts) for one in found.interviews}
    assert named == {"1": ["2"], "2": ["3"], "3": ["4"], "4": [], "5": []}


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        ("KITO ", "Kito"),
        ("ward-07", "Ward 7"),
        ("Sao Tome", "São Tomé"),
        ("Kito", None),
        ("Ward 70", None),
        ("रम", None),
    ],
)
def test_a_site_is_known_in_another_spelling(typed, found):
    assert similar(typed, ["Kito", "Ward 7", "São Tomé", "राम"]) == found


@pytest.mark.parametrize("seed", range(40))
def test_a_clean_survey_is_read_whole_with_no_alarm(seed):
    draw = random.Random(seed)
    count, first = draw.choice([12, 40, 130]), draw.choice([1, 1, 101, 950, 20001])
    style = draw.choice(["{}", "{}", "P{:04d}", "V1-{}"])
    ids = [style.format(first + n) for n in range(count)]
    asked = sorted(draw.sample(ids, draw.choice([count, count * 2 // 3])))
    named = {x: draw.sample([y for y in ids if y != x], draw.randint(0, 3)) for x in asked}
    truth = {f"{a}>{b}" for a, contacts in named.items() for b in contacts}

    def about():
        return (
            f"{draw.randint(18, 80)},{draw.choice('FM')},{draw.randint(0, 12)},{draw.randint(1, 5)}"
        )

    blank = draw.choice(["", "0"])
    wide = ["id,age,sex,schooling,q12,friend1,friend2,friend3"]
    wide += [f"{x},{about()},{','.join([*named[x], *[blank] * 3][:3])}" for x in asked]
    long = ["ego,alter,age,sex,schooling,q12"]
    long += [f"{x},{y},{about()}" for x in asked for y in named[x]]
    boxes = [",".join(["id", *(f"friend_{y}" for y in ids)])]
    boxes += [",".join([x, *(str(int(y in named[x])) for y in ids)]) for x in asked]
    for lines in (wide, long, boxes):
        found = read_network(text("\n".join(lines)), directed=True, reverse=True)
        assert {">".join(tie.split(">")[::-1]) for tie in pairs(found.network)} == truth
        # Among a dozen people, years of schooling cannot be told from ids.
        assert [x for x in found.warnings if not (count == 12 and "look like ids" in x)] == []
