"""A phone with ODK Collect: its OpenRosa client, and its form engine from pyxform's jar."""

import hashlib
from xml.etree import ElementTree

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

LIST = {"": "http://openrosa.org/xforms/xformsList"}
MANIFEST = {"": "http://openrosa.org/xforms/xformsManifest"}


class Device:
    """It works with the study's interview, or with the form that has this `title`."""

    def __init__(self, token, title=None):
        self.title = title
        self.server = f"/openrosa/{token}"
        self.http = Client(enforce_csrf_checks=True, headers={"X-OpenRosa-Version": "1.0"})

    def fetch(self, url, md5=None):
        answer = self.http.get(url)
        assert answer.status_code == 200, answer.content
        assert answer["X-OpenRosa-Version"] == "1.0"
        assert md5 in (None, f"md5:{hashlib.md5(answer.content).hexdigest()}")
        return answer.content

    def listed(self):
        forms = ElementTree.fromstring(self.fetch(f"{self.server}/formList"))
        form = next(f for f in forms if self.title in (None, f.findtext("name", namespaces=LIST)))
        keys = ("formID", "name", "version", "hash", "downloadUrl", "manifestUrl")
        return {key: form.findtext(key, namespaces=LIST) for key in keys}

    def download(self):
        """The form and its attachments, each checked against its hash."""
        form = self.listed()
        files = {"form.xml": self.fetch(form["downloadUrl"], form["hash"])}
        for file in ElementTree.fromstring(self.fetch(form["manifestUrl"])):
            name, url, md5 = (
                file.findtext(key, namespaces=MANIFEST)
                for key in ("filename", "downloadUrl", "hash")
            )
            files[name] = self.fetch(url, md5)
        return files

    def post(self, xml):
        file = SimpleUploadedFile("form.xml", xml if isinstance(xml, bytes) else xml.encode())
        return self.http.post(f"{self.server}/submission?deviceID=x", {"xml_submission_file": file})

    def send(self, xml):
        """The message that the enumerator sees for a form that was taken."""
        assert self.http.head(f"{self.server}/submission").status_code == 204
        answer = self.post(xml)
        assert answer.status_code == 201, answer.content
        return ElementTree.fromstring(answer.content)[0].text


class Collect(Device):
    """`name`, `text`, `read_only` and `choices` describe the screen on show."""

    def __init__(self, token, engine, folder, title=None):
        super().__init__(token, title)
        self.engine, self.folder = engine, folder
        self.sync()

    def sync(self):
        for name, content in self.download().items():
            (self.folder / name).write_bytes(content)

    def tell(self, command, argument=""):
        print(command, argument, sep="\t", file=self.engine.stdin, flush=True)
        reply = self.engine.stdout.readline()
        assert reply and not reply.startswith("FAILED"), reply
        return reply.rstrip("\n")

    def go(self, command="next", argument=""):
        self.name, *rest = self.tell(command, argument).split("\t")
        self.text, self.read_only = (rest[0], rest[1] == "true") if rest else ("", False)
        self.choices = dict(choice.split("=", 1) for choice in rest[2:])

    def value(self, words):
        """The choice whose label holds `words`, or else the words as typed."""
        if not self.choices or not words:
            return words
        (value,) = [value for value, label in self.choices.items() if words in label]
        return value

    def accepts(self, words):
        return self.tell("answer", self.value(words)) == "0"

    def answer(self, *answers):
        for words in answers:
            assert self.accepts(words), (self.name, words)
            self.go()

    def visit(self, person, *answers):
        self.go("open", self.folder)
        self.answer(person, *answers)

    def name_people(self, *people):
        """From a question's first screen to the next question. A tuple describes a newcomer."""
        self.answer("One or more")
        for person in people:
            if self.name == "another":
                self.go("add")
            if self.name.endswith("-again"):
                self.answer("Someone else")
            self.answer(*(("not on this list", *person) if isinstance(person, tuple) else [person]))
        assert self.name == "another"
        self.go()

    def finish(self):
        assert self.name == "note"
        return self.tell("finish")
