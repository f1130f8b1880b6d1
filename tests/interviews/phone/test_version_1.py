"""What the first release left on phones must open in every later one.

The files in version-1/ were written by that release, with blanks in place of the study, the
enumerator and the token. Never write them again: add files for a new version beside them.
"""

import json
from pathlib import Path

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.field import Field

RESTORE = """(stores) => new Promise((resolve) => {
    const request = indexedDB.open("surveyplan", 1);
    request.onupgradeneeded = () => {
        for (const [name, { rows, ...options }] of Object.entries(stores)) {
            const store = request.result.createObjectStore(name, options);
            for (const [key, value] of rows) store.put(value, options.keyPath ? undefined : key);
        }
    };
    request.onsuccess = () => resolve(request.result.close());
})"""


def filled_in(name, field):
    text = (Path(__file__).parent / "version-1" / name).read_text("utf-8")
    text = text.replace("$study", str(field.study.pk)).replace("$token", field.token)
    return text.replace('"$enumerator"', str(field.enumerator.pk))


def names(study, roster_id):
    contacts = study.reports.get(roster_id=roster_id).contacts
    return [study.people.get(roster_id=contact).name for contact in contacts]


@pytest.mark.parametrize(
    ("mode", "waiting", "drafted"),
    [("names", ["p22", "p06"], ["Zoë Kato", "Person 02"]), ("coins", ["p06"], ["Person 02"])],
)
def test_a_version_1_database_opens_and_its_work_is_sent(handset, study, mode, waiting, drafted):
    study.mode = mode
    study.save(update_fields=["mode"])
    database = json.loads(filled_in(f"{mode}-database.json", Field.open(study)))
    handset.page.goto("/phone/manifest.json")
    handset.page.evaluate(RESTORE, database)

    handset.page.goto("/phone/")
    handset.row("In progress").click()
    handset.tap("Next")
    handset.finish()
    handset.is_up_to_date()

    stored = study.reports.order_by("pk").values_list("roster_id", "needs_review")
    assert list(stored) == [(person, False) for person in [*waiting, "p00"]]
    assert names(study, "p00") == drafted


def test_a_version_1_outbox_file_imports(api, field):
    file = SimpleUploadedFile("reports.json", filled_in("outbox.json", field).encode())
    path = f"/api/v1/studies/{field.study.pk}/outbox/"
    assert api.post(path, {"file": file}, format="multipart").json()["accepted"] == 2
    assert names(field.study, "p22") == ["Person 01", "Zoë Kato"]
