import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse


@pytest.fixture
def send(api, study):
    """Posts a file to one of the study's import routes."""

    def post(route, content, *, to=study, client=api, name="file.csv", **fields):
        file = SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
        url = f"/api/v1/studies/{to.pk}/{route}/"
        return client.post(url, {"file": file, **fields}, format="multipart")

    return post


@pytest.fixture
def fetch(api, study):
    def get(filename, of=study):
        answer = api.get(f"/api/v1/studies/{of.pk}/exports/{filename}", HTTP_ACCEPT="text/csv")
        assert answer.status_code == 200, answer.content
        return answer.content

    return get


@pytest.fixture
def upload(browser_client, study):
    """Uploads files and returns the address of their preview."""

    def post(kind, *contents):
        files = [SimpleUploadedFile(f"{n}.csv", text.encode()) for n, text in enumerate(contents)]
        return browser_client.post(reverse(f"upload-{kind}", args=[study.pk]), {"file": files}).url

    return post
