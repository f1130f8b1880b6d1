"""A campaign on a finished survey, worked through the real REST API."""

import uuid
from dataclasses import dataclass

import numpy as np
from django.core.files.uploadedfile import SimpleUploadedFile
from rest_framework.test import APIClient

from surveyplan.seeds.groups import pack_chances
from tests.field import Field

ACCEPTS, DECLINES = {"accepts": "yes"}, {"accepts": "no"}
ADOPTED, UNAWARE = {"heard": "yes", "adopted": "yes"}, {"heard": "no"}


def body(response, status=200):
    assert response.status_code == status, response.content
    return response.json() if response.content else None


@dataclass
class Programme:
    field: Field
    api: APIClient
    analysis: dict
    id: str = ""

    @classmethod
    def analysed(cls, field, api, **asked):
        url = f"/api/v1/studies/{field.study.pk}/analyses/"
        started = body(api.post(url, {"k": 3, "p": 0.2, "seed": 1} | asked, format="json"), 202)
        analysis = body(api.get(f"{url}{started['id']}/"))
        assert analysis["status"] == "done", analysis["error"]
        return cls(field, api, analysis)

    @classmethod
    def given(cls, field, api, seeds, **constraints):
        """Quicker than an analysis: these seeds, and a forecast of n / 1000 for person n."""
        study = field.study
        chances = np.arange(study.people.count()) / 1000
        result = {"seeds": {"recommended": seeds}, "forecast": {"expected": chances.sum()}}
        result["chances"] = pack_chances(chances)
        job = study.jobs.create(kind="analysis", status="done", result=result)
        asked = {"k": len(seeds), "p": 0.2, "seed": 1, "constraints": constraints}
        return cls(field, api, result | {"id": str(study.analyses.create(job=job, **asked).pk)})

    @property
    def study(self):
        return self.field.study

    @property
    def recommended(self):
        return self.analysis["seeds"]["recommended"]

    def page(self, tail=""):
        return f"/studies/{self.study.pk}/campaigns/{self.id and self.id + '/'}{tail}"

    def get(self, tail=""):
        return body(self.api.get(f"/api/v1{self.page(tail)}"))

    def post(self, tail, status=200, /, **sent):
        return body(self.api.post(f"/api/v1{self.page(tail)}", sent, format="json"), status)

    def start(self, **more):
        self.id = self.post("", 201, analysis=self.analysis["id"], name="bed nets", **more)["id"]
        return self

    def visits(self):
        """The phone's open visits, by person."""
        listed = body(self.field.phone.get("/api/v1/visits/"))["results"]
        return {visit["person"]: visit for visit in listed}

    def report(self, visit, values=None, **changes):
        sent = {"kind": "visit", "uuid": str(uuid.uuid4()), "visit": visit["id"]}
        return sent | {"outcome": "complete", "values": values or {}} | changes

    def answer(self, person, values=None, **changes):
        assert self.field.statuses(self.report(self.visits()[person], values, **changes)) == [
            "accepted"
        ]

    def answer_all(self, values_of):
        reports = [self.report(visit, values_of(who)) for who, visit in self.visits().items()]
        assert set(self.field.statuses(*reports)) == {"accepted"}

    def seeds(self):
        return {seed["person"]: seed for seed in self.get("seeds/")}

    def states(self):
        return [seed["state"] for seed in self.get("seeds/")]

    def mark(self, state, *people, status=200):
        seeds = self.seeds()
        return self.post("seeds/", status, state=state, seeds=[seeds[who]["id"] for who in people])

    def run(self, tail, **sent):
        job = body(self.api.get(f"/api/v1/jobs/{self.post(tail, 202, **sent)['id']}/"))
        assert job["status"] == "done", job["error"]

    def sample(self, size):
        return f"follow-ups/{self.post('follow-ups/', 201, size=size)['id']}/"

    def upload(self, text, status=201, **more):
        sent = {"file": SimpleUploadedFile("records.csv", text.encode())} | more
        return body(self.api.post(f"/api/v1{self.page('records/')}", sent, "multipart"), status)

    def records(self, text, **more):
        return f"follow-ups/{self.upload(text, **more)['id']}/"
