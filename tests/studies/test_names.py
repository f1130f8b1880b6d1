import json
from pathlib import Path

import pytest

from surveyplan.studies.names import fold

VECTORS = json.loads((Path(__file__).parents[1] / "vectors" / "names.json").read_text("utf-8"))


@pytest.mark.parametrize("vector", VECTORS, ids=lambda vector: vector["about"])
def test_a_name_is_folded(vector):
    assert fold(vector["name"]) == vector["folded"]
