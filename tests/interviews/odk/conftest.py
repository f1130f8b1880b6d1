import subprocess
from pathlib import Path

import pytest
from pyxform.validators.odk_validate import ODK_VALIDATE_PATH

from tests import needs
from tests.interviews.odk.engine import Collect


@pytest.fixture(scope="session")
def engine():
    source = Path(__file__).with_name("Phone.java")
    options = ["-XX:TieredStopAtLevel=1", "-Dfile.encoding=UTF-8", "-cp", ODK_VALIDATE_PATH]
    with subprocess.Popen(
        [needs.java(), *options, source],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        encoding="utf-8",
    ) as process:
        yield process


@pytest.fixture
def collect(engine, tmp_path):
    """Call it with a `Field` for that enumerator's phone, freshly synced."""
    return lambda field, title=None: Collect(field.token, engine, tmp_path, title)
