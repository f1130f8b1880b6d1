import gzip
import io
import zipfile

import pytest

from solver.errors import InputError
from surveyplan.files import read_network, read_roster, size_limits
from tests.files.saving import text, workbook, zipped

TIES = "source,target\n" + "".join(f"{n},{n + 1}\n" for n in range(400))


@pytest.mark.parametrize(
    ("limit", "source", "message"),
    [
        ("FILE_BYTES", text(TIES), "larger than"),
        ("UNPACKED_BYTES", ("a.gz", gzip.compress(TIES.encode())), "when unpacked"),
        ("UNPACKED_BYTES", zipped({"a.csv": TIES}), "when unpacked"),
        ("UNPACKED_BYTES", workbook({"S": [[1, 2]]}), "when unpacked"),
        ("TIES", text(TIES), "more than 300 rows"),
        ("PEOPLE", text(TIES), "more than 300 people"),
        ("SHEET_CELLS", workbook({"S": [[n, n + 1] for n in range(200)]}), "more than 300 cells"),
    ],
)
def test_a_file_is_read_below_a_limit_and_refused_above_it(limit, source, message, monkeypatch):
    assert read_network(source).network.tie_count
    monkeypatch.setattr(size_limits, limit, 300)
    with pytest.raises(InputError, match=message):
        read_network(source)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("<graphml>" + "<a>" * 1000, "levels of nesting"),
        ("graph [" + " a [" * 1000, "levels of nesting"),
        ("*Vertices 9000000000\n", "people"),
        ("dl n=9000000000\ndata:\n", "people"),
        ("%%MatrixMarket matrix array real general\n9000000000 9000000000\n", "people"),
        ("1," * 30_000, "columns"),
        ("a" * 3_000_000, "in one row"),
    ],
    ids=range(7),
)
def test_a_file_that_announces_too_much_is_refused_before_it_is_built(content, message):
    with pytest.raises(InputError, match=message):
        read_network(text(content))


def test_a_stray_cell_in_the_far_corner_of_a_sheet_is_refused():
    book = zipfile.ZipFile(io.BytesIO(workbook({"S": [["id"], ["a"], ["x"]]})[1]))
    parts = {name: book.read(name).replace(b'"A3"', b'"XFD1048576"') for name in book.namelist()}
    with pytest.raises(InputError, match="row 1,048,576 and column 16,384"):
        read_roster(zipped(parts, "book.xlsx"))


def test_text_that_packs_very_small_is_still_read():
    content = "source,target\n" + "1,2\n" * 1_100_000
    assert read_network(("a.gz", gzip.compress(content.encode(), 1))).network.tie_count == 1
