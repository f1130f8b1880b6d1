import re

import pytest

from surveyplan.interviews.phone.shell import FOLDER


@pytest.mark.parametrize("catalogue", sorted(FOLDER.glob("words/*.js")), ids=lambda path: path.stem)
def test_a_translation_has_all_of_the_apps_wording_with_the_same_blanks(catalogue):
    source = "".join(path.read_text("utf-8") for path in FOLDER.rglob("*.js"))
    pairs = re.findall(r'^  "?(.+?)"?:\s+"(.+)",$', catalogue.read_text("utf-8"), re.MULTILINE)

    assert {english for english, _ in pairs} == set(re.findall(r'\bt\(\s*"([^"]+)"', source))
    for english, translated in pairs:
        assert set(re.findall(r"{\w+}", english)) == set(re.findall(r"{\w+}", translated))
