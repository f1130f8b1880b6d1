import csv
import io
import random

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from surveyplan.files.numbering import Numbering
from surveyplan.files.spans import Spans, split_lines


def test_numbering_agrees_with_a_dict_as_ids_grow_longer_and_more_numerous():
    draw, numbering, number_of = random.Random(0), Numbering(), {}
    for block in range(30):
        stem = "é" * draw.randrange(block + 1)
        cells = [draw.choice(["", stem]) + str(draw.randrange(2000)) for _ in range(20 * block)]
        known = len(numbering)
        numbers, firsts = numbering.add(Spans.of([*cells, ""]))
        assert numbers[firsts].tolist() == list(range(known, len(numbering)))
        assert firsts.tolist() == [
            [*cells, ""].index(text) for text in numbering.texts(numbers[firsts])
        ]
        for cell, number in zip([*cells, ""], numbers.tolist(), strict=True):
            assert number_of.setdefault(cell, number) == number
    assert numbering.texts(np.array(list(number_of.values()))) == list(number_of)
    assert len(numbering) == len(number_of) > 2000


cells = st.sampled_from(["a", "é", "", '"b"', '""', '"c,d"', '"e""f"', '"', 'g"', "h,i", '"j\nk"'])


@given(st.lists(st.tuples(cells, cells), min_size=1, max_size=3))
def test_bulk_splitting_gives_what_the_csv_module_gives_or_declines(rows):
    content = "".join(",".join(row) + "\n" for row in rows)
    columns = split_lines(content.encode(), ",", 2)
    if all(cell in ("a", "é", "", '"b"') for row in rows for cell in row):
        assert columns
    if columns:
        assert list(map(list, zip(*columns, strict=True))) == list(csv.reader(io.StringIO(content)))
