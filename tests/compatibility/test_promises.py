import json

import pytest

from surveyplan import __version__
from surveyplan.fieldwork.reports import survey
from surveyplan.server.backup import restore
from tests.compatibility.findings import findings
from tests.compatibility.record import STUDIES, SURFACE
from tests.compatibility.surface import surface


def test_no_command_flag_route_or_field_has_disappeared():
    recorded, present = set(SURFACE.read_text().splitlines()), set(surface())
    assert sorted(recorded - present) == [], "These were released, and must keep working."
    assert sorted(present - recorded) == [], "New: run `python -m tests.compatibility.record`."


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("version", sorted({__version__, *(p.stem for p in STUDIES.glob("*.zip"))}))
def test_a_stored_study_opens_with_the_same_assignments_and_sketch(version):
    restore(STUDIES / f"{version}.zip")
    survey._kept.cache_clear()
    expected = json.loads((STUDIES / f"{version}.json").read_text())
    assert all(
        study["sketch"] and any(study["assignments"].values()) for study in expected.values()
    )
    assert findings() == expected
