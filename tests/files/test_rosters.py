import datetime
import gzip
import unicodedata
from pathlib import Path

import pytest

from solver.errors import InputError
from surveyplan.files import RosterRow, read_roster, read_table
from tests.files.saving import ods, text, workbook, zipped

CLEAN = "id,name,village\n007,José Núñez,North\n12,Zoë Müller,South\nNA,Renée,North\n"
CELLS = [line.split(",") for line in CLEAN.splitlines()]
CELLS[2][0] = 12.0
PEOPLE = [
    RosterRow("007", "José Núñez", "North", {}),
    RosterRow("12", "Zoë Müller", "South", {}),
    RosterRow("NA", "Renée", "North", {}),
]
SAVED = {
    "clean": text(CLEAN),
    **{
        encoding: ("roster.csv", CLEAN.encode(encoding))
        for encoding in (
            "utf-8-sig",
            "utf-16",
            "utf-16-be",
            "utf-32",
            "cp1252",
            "mac_roman",
            "cp850",
        )
    },
    "semicolons": text(CLEAN.replace(",", ";")),
    "tabs": text(CLEAN.replace(",", "\t")),
    "excel hint": text("sep=;\n" + CLEAN.replace(",", ";")),
    "crlf": text(CLEAN.replace("\n", "\r\n")),
    "cr": text(CLEAN.replace("\n", "\r")),
    "no last line end": text(CLEAN.strip()),
    "title": text("Census of 2026\nVillage:,all\n\n" + CLEAN),
    "padded title": text("Census of 2026,,\n,,\n" + CLEAN),
    "no header": text(CLEAN.partition("\n")[2]),
    "empty rows": text(CLEAN.replace("\n", "\n,,\n\n")),
    "empty columns": text("".join(f",{line},,\n" for line in CLEAN.splitlines())),
    "synonyms": text(CLEAN.replace("id,name,village", " Person ID , FULL_NAME ,Site")),
    "total row": text(CLEAN + "Total,,3\n"),
    "pasted from a chat": text(f"```csv\n{CLEAN}```\n"),
    "spaces": text(CLEAN.replace(",", "\xa0 , ")),
    "decomposed": text(unicodedata.normalize("NFD", CLEAN)),
    "float id": text(CLEAN.replace("12", "12.0")),
    "id kept as a formula": text(CLEAN.replace("007", '="007"')),
    "quoted": text("".join('"' + '","'.join(x.split(",")) + '"\n' for x in CLEAN.splitlines())),
    "gzip": ("roster.csv.gz", gzip.compress(CLEAN.encode())),
    "zip": zipped({"a/roster.csv": CLEAN, "__MACOSX/a/._roster.csv": b"\0\1", "README": "Hello"}),
    "xlsx": workbook({"Notes": [["Ask the clinic"]], "People": CELLS}, corner=(2, 1)),
    "xls": Path(__file__).with_name("roster.xls"),
    "ods": ods(CELLS),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_roster_reads_the_same_however_it_was_saved(way):
    assert read_roster(SAVED[way]).people == PEOPLE


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", ["Łukasz Żółć", "Małgorzata Bąk", "Paweł Wiśniewski"]),
        ("cp1254", ["Ayşe Yılmaz", "İbrahim Doğan", "Çağla Şahin"]),
        ("cp1251", ["Иван Петров", "Мария Смирнова", "Ольга Кузнецова"]),
        ("cp1256", ["محمد علي", "فاطمة الزهراء", "خالد حسن"]),
        ("cp1253", ["Μαρία Παπαδοπούλου", "Γιώργος Νικολάου", "Ελένη Δημητρίου"]),
        ("cp932", ["山田 太郎", "さとう はなこ", "鈴木 一郎"]),
    ],
)
def test_a_legacy_code_page_is_recognised_and_the_guess_is_announced(encoding, names):
    content = "id,name\n" + "".join(f"{n},{name}\n" for n, name in enumerate(names))
    roster = read_roster(("old.csv", content.encode(encoding)))
    assert [person.name for person in roster.people] == names
    assert "--encoding" in roster.warnings[0]


def test_a_named_encoding_is_used_without_a_warning():
    roster = read_roster(("old.csv", "id,name\n1,דוד".encode("cp1255")), encoding="cp1255")
    assert (roster.people[0].name, roster.warnings) == ("דוד", [])


def test_known_details_are_stored_under_fixed_keys_and_the_rest_under_their_headings():
    content = (
        "ID,Nickname,HH ID,Age (years),Sex,Picture,Caste\n1,Ash|Ashu ; A,4.0,31,F,1.jpg,x\n2\n"
    )
    first, second = read_roster(text(content)).people
    assert first.attributes == {
        "aliases": "Ash; Ashu; A",
        "household": "4",
        "age": "31",
        "gender": "F",
        "photo": "1.jpg",
        "Caste": "x",
    }
    assert second == RosterRow("2", "", "", {})


@pytest.mark.parametrize(
    "ids",
    [
        ["7", "007"],
        ["12.0", "12.1", "12.10"],
        ["1E5", "#12", "MAR-01"],
        ["Asha Devi", "NA", "null"],
    ],
)
def test_ids_that_only_look_like_something_else_are_kept(ids):
    roster = read_roster(text("id\n" + "\n".join(ids)))
    assert [person.id for person in roster.people] == ids


def test_a_cell_may_hold_delimiters_line_ends_and_a_hash():
    roster = read_roster(text('id,name,address\n1,"Devi, ""Asha""","Main Road\n# 12"\n2,Juma,\n'))
    assert roster.people[0] == RosterRow("1", 'Devi, "Asha"', "", {"address": "Main Road\n# 12"})
    assert roster.place(1) == "file.csv, row 4"


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (text("id\na\n\nb\na\n"), "row 5: the id “a” is repeated from row 2"),
        (text("id\n12\n12.0\n"), "row 3: the id “12” is repeated"),
        (text("id,village\n1,A\n1,B\n"), "--local-ids"),
        (text("id,name\n1,A\n,B\n"), "row 3, column “id”: the cell is empty"),
        (text("id\n1\n1.2E+11\n"), "row 3.*rounded.*as Text"),
        (text("id;name\n1;A\n1,2E+11;B\n"), "row 3.*rounded"),
        (text("id\n13-1\n1-Mar\n"), "row 3.*into a date"),
        (text("id\n13-1\n01/03/2026\n"), "row 3.*into a date"),
        (text("id;name\n999;A\n1,000;B\n"), "row 3.*thousands"),
        (text("id\nKIS-01\nMar-01\n"), "row 3.*into a date"),
        (text("id\n1\n#N/A\n"), "row 3.*spreadsheet's error"),
        (workbook({"S": [["id"], [datetime.date(2026, 3, 1)]]}, (2, 0)), "row 4.*into a date"),
        (workbook({"S": [["id"], [1234567890123456789]]}), "row 2.*rounded"),
        (text("name,age\nAsha,3\n"), "no id column.*name, age"),
        (text("id,ID\n1,2\n"), "more than one column could be the id"),
        (text("id,name\n1,Devi, Asha\n2,Juma\n"), "row 2: there are more cells"),
        (text('id,name\n1,"Asha\n2,Juma\n'), "row 2: a quotation mark"),
        (text("id,name\n"), "nobody below it"),
        (text("\n,,\n"), "is empty"),
        (text("<html><table><tr><td>1</td></tr></table></html>"), "web page"),
        (("photo.png", b"\x89PNG\0\0\1\2" * 9), "not a table|not utf"),
        (("a.gz", gzip.compress(b"id\n1\n" * 99)[:-9]), "damaged"),
        (("a.xls", b"\xd0\xcf\x11\xe0 and no more"), "cannot be opened"),
        (("a.csv", "id,name\n1,José\n".encode() + "2,Zoë\n".encode("cp1252")), "row 3"),
        (workbook({"A": [["id"], [1]], "B": [["id"], [2]]}), "A, B. Choose one"),
        ("no/such/file.csv", "no file"),
    ],
)
def test_a_faulty_roster_is_refused_with_its_row_and_cause(source, message):
    with pytest.raises(InputError, match=message):
        read_roster(source)


def test_options_settle_what_the_file_leaves_open():
    book = workbook({"A": [["id"], [1]], "B": [["Ref", "Who", "Place"], ["1-Mar", "Asha", "X"]]})
    columns = {"id": "ref", "name": "2", "site": "Place"}
    roster = read_roster(book, sheet="b", header=True, columns=columns, keep_ids=True)
    assert roster.people == [RosterRow("1-Mar", "Asha", "X", {})]
    local = read_roster(text("id,village\n1,A\n1,B\n"), local_ids=True)
    assert [person.id for person in local.people] == ["A-1", "B-1"]


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("Census\nid,name\n1,A\n", "taken as a title"),
        ("1,Asha\n2,Juma\n", "no header"),
        ("id,name\n1,A\n# moved away\n2,B\n", "comments: 3"),
        ("id,name\n1,????\n", "lost its letters"),
        ("hh_code\n001\n002\n", "“hh_code” was taken as the id"),
        ("id\n7\n007\n", "are two people"),
        ("respondent_id,deleted_at\na,\nb,2026-01-01\n", "deleted_at: 3"),
    ],
)
def test_nothing_is_dropped_or_guessed_in_silence(content, warning):
    assert warning in " ".join(read_roster(text(content)).warnings)


def test_numbers_take_a_decimal_comma_unless_it_may_mark_thousands():
    table = read_table(text("id;cost\na;1,5\nb;1,250\nc;\nd;50%\n"))
    assert table.numbers(table.column("Cost"), blank=1).tolist() == [1.5, 1.25, 1, 0.5]
    with pytest.raises(InputError, match=r"row 3.*1250 or 1\.250"):
        read_table(text("id;cost\na;2\nb;1,250\n")).numbers(1)
    with pytest.raises(InputError, match=r"row 2.*“nan” is not a number"):
        read_table(text("id,cost\na,nan\n")).numbers(1)
