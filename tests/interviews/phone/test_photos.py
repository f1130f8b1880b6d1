import base64
import io
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image

from surveyplan.files import RosterRow
from surveyplan.models.phone import Photo
from surveyplan.studies.identity.withdrawal import withdraw
from surveyplan.studies.roster import import_roster
from tests.field import Field
from tests.interviews.phone.handset import jpeg


def zipped(files):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return output.getvalue()


@pytest.fixture
def upload(api, study):
    def send(content, name="photos.zip"):
        file = SimpleUploadedFile(name, content)
        return api.post(f"/api/v1/studies/{study.pk}/photos/", {"file": file}, format="multipart")

    return send


def with_photo():
    return sorted(Photo.objects.values_list("person__roster_id", flat=True))


def test_photos_are_matched_by_the_photo_column_or_by_id(study, upload):
    rows = [RosterRow("p05", "", "", {"photo": "C:\\pics\\Zoé.JPG"}), RosterRow("007", "", "", {})]
    import_roster(study, rows, None)
    names = ["village/p01.jpg", "zoe\u0301.jpeg", "7.jpg", "__MACOSX/village/._p01.jpg"]

    answer = upload(zipped(dict.fromkeys(names, jpeg()) | {"p02.jpg": jpeg()[:300]}))

    assert answer.json() == {"photos": 2, "unmatched": ["7.jpg"], "unreadable": ["p02.jpg"]}
    assert with_photo() == ["p01", "p05"]


def test_a_photo_is_shrunk_turned_upright_and_stripped_of_metadata(upload):
    lying, exif, file = Image.new("RGB", (1200, 1200), "blue"), Image.Exif(), io.BytesIO()
    lying.paste("red", (0, 0, 600, 1200))
    exif[0x0112], exif[0x010F] = 6, "Camera maker"
    lying.save(file, "JPEG", exif=exif)

    upload(file.getvalue(), "p01.jpg")

    kept = Image.open(io.BytesIO(Photo.objects.get().image))
    assert kept.size == (192, 192)
    assert not kept.getexif()
    assert kept.getpixel((170, 20))[0] > 200 > kept.getpixel((20, 170))[0]


def test_a_damaged_zip_stores_nothing(upload):
    content = zipped({"p01.jpg": jpeg(), "p02.jpg": b"the second picture"})
    assert "damaged" in upload(content.replace(b"second", b"broken")).json()["detail"]
    assert with_photo() == []


def test_a_zip_of_too_many_files_is_refused(upload, monkeypatch):
    monkeypatch.setattr("surveyplan.interviews.phone.photos.MOST_FILES", 1)
    assert "the limit" in upload(zipped({"p01.jpg": b"", "p02.jpg": b""})).json()["detail"]


def test_a_device_hears_of_photos_and_gets_only_those_of_its_sites(api, study, upload):
    phone = Field.join(study, "Northerner", ["North"]).phone
    cursor = phone.get("/api/v1/device/roster/").json()["cursor"]
    upload(zipped({"p01.jpg": jpeg(), "p20.jpg": jpeg()}))

    changes = phone.get("/api/v1/device/roster/", {"cursor": cursor}).json()
    [photo] = phone.get("/api/v1/device/photos/?number=1&number=20").json()["results"]

    assert [(p["number"], p["photo"]) for p in changes["people"]] == [(1, photo["version"])]
    assert Image.open(io.BytesIO(base64.b64decode(photo["jpeg"]))).format == "JPEG"
    api.delete(f"/api/v1/studies/{study.pk}/photos/")
    changes = phone.get("/api/v1/device/roster/", {"cursor": changes["cursor"]}).json()
    assert [(p["number"], p["photo"]) for p in changes["people"]] == [(1, None)]


def test_withdrawal_deletes_a_photo_and_an_upload_does_not_bring_it_back(study, upload):
    upload(jpeg(), "p01.jpg")
    withdraw(study.people.get(roster_id="p01"), None)
    assert upload(jpeg(), "p01.jpg").json()["unmatched"] == ["p01.jpg"]
    assert with_photo() == []


def test_the_page_takes_several_pictures_and_names_those_it_could_not_place(browser_client, study):
    files = [SimpleUploadedFile(name, jpeg()) for name in ("p01.jpg", "p02.jpg", "who.jpg")]
    page = browser_client.post(f"/studies/{study.pk}/roster/photos/", {"file": files}).text
    assert "2 of 30 people" in page
    assert "matched no one on the roster: who.jpg" in page
