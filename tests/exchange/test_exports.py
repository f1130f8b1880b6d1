import csv
import io
import json
import zipfile

import networkx as nx
import pytest

from surveyplan.exchange.exports import FILENAMES
from surveyplan.fieldwork.review.merging import merge
from surveyplan.files import read_network, read_roster, read_table
from surveyplan.models import Job, Role, Study
from surveyplan.studies.identity.withdrawal import withdraw
from surveyplan.studies.setup import create_study
from surveyplan.studies.tokens import issue_token
from tests.campaigns.programme import Programme
from tests.field import IDS, client_with
from tests.files.saving import ties_in

ODD_PEOPLE = 'id,name,village,aliases,Phone\n007,=cmd(),شمال,A|B,+255 7\nNA,"O\'Hara, ""Z""",,,\n'


def rows_of(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))


def roster_of(study):
    return list(
        study.people.order_by("number").values_list("roster_id", "name", "site", "attributes")
    )


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "dta"])
def test_a_study_moves_to_another_through_its_exports(send, fetch, field, coordinator, suffix):
    study, copy = field.study, create_study(coordinator, "Copy")
    send("roster", ODD_PEOPLE)
    first, second, third = field.assignments()[:3]
    newcomer = {"id": "new-1", "name": "Zoë"}
    field.send(
        field.report(first, neighbours=["007", "NA", "new-1"], added=[newcomer], note="=né "),
        field.report(second, outcome="refused"),
        field.report(third, neighbours=["p01", "", "p01"]),
    )
    field.finish()
    roster, reports = fetch(f"roster.{suffix}"), fetch(f"reports.{suffix}")
    assert [send("roster", roster).json()[key] for key in ("added", "changed")] == [0, 0]
    assert send("reports/import", reports).json()["new"] == 0
    send("roster", roster, to=copy)
    assert send("reports/import", reports, to=copy).json()["warnings"] == []
    assert roster_of(copy) == roster_of(study)
    logs = [list(s.reports.order_by("pk").values_list("uuid", "payload")) for s in (study, copy)]
    assert logs[0] == logs[1]
    assert fetch("ties.csv", of=copy) == fetch("ties.csv")


def test_a_row_edited_since_the_export_is_not_taken_for_the_original(send, fetch, study):
    send("reports/import", "id,friend1\np01,p02\n")
    answer = send("reports/import", fetch("reports.csv").replace(b",p02,", b",p03,")).json()
    assert (answer["flagged"], study.reports.last().contacts) == (1, ["p03"])


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "dta", "graphml"])
@pytest.mark.parametrize(
    ("ties", "expected"),
    [("mutual", {"p01-p02", "p01-p03"}), ("influencer", {"p02>p01", "p03>p01"})],
)
def test_ties_follow_merges_and_withdrawals_and_read_back(
    send, fetch, study, ties, expected, suffix
):
    Study.objects.update(ties=ties)
    send("reports/import", "id,friend1,friend2,friend3\np01,p02,p04,p05\np05,p06,,\n")
    person = {person.roster_id: person for person in study.people.all()}
    merge(person["p04"], person["p03"], None)
    withdraw(person["p05"], None)
    content = fetch(f"ties.{suffix}")
    assert ties_in(("ties", content)) == expected
    assert send("reference", content).status_code == 201
    assert ties_in(("reference", fetch(f"reference.{suffix}"))) == expected


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "dta", "graphml"])
def test_a_references_weights_are_kept_on_request_and_read_back(send, fetch, suffix):
    send("reference", "source;target;trust\np01;p02;0,25\np02;p03;0,1\n", weight="trust")
    found = read_network(("reference", fetch(f"reference.{suffix}")), weight="weight")
    assert found.network.tie_weights().tolist() == [0.25, 0.1]


def test_assignments_list_who_is_to_be_interviewed(fetch, field):
    content = fetch("assignments.csv")
    listed = {row["id"]: (row["enumerator"], row["status"]) for row in rows_of(content)}
    assert listed == dict.fromkeys(field.assignments(), ("Enumerator 1", "open"))


def test_the_shared_archive_keeps_the_network_and_nothing_that_names_anyone(send, fetch, field):
    send("roster", "id,gender,age,Phone\np00,rare,97,0712345\n")
    interviewed = field.finish()
    archive = zipfile.ZipFile(io.BytesIO(fetch("shared.zip")))
    everything = b"".join(map(archive.read, archive.namelist())).decode()
    for secret in ("p00", "p17", "Person", "North", "rare", "or over,", "0712345", "Enumerator"):
        assert secret not in everything
    people = rows_of(archive.read("people.csv"))
    assert [row["id"] for row in people] == sorted(row["id"] for row in people)
    assert {row["gender"] for row in people} == {"F", "M", ""}
    assert len({row["household"] for row in people}) == 10
    described = {(row["file"], row["column"]) for row in rows_of(archive.read("codebook.csv"))}
    tables = ("people.csv", "ties.csv")
    assert described == {(name, c) for name in tables for c in rows_of(archive.read(name))[0]}
    key = {row["pseudonym"]: row["id"] for row in rows_of(fetch("pseudonyms.csv"))}
    graph = nx.relabel_nodes(nx.read_graphml(archive.open("network.graphml")), key)
    truth = {frozenset((a, b)) for a in interviewed for b in field.contacts(a)}
    assert (set(graph), set(map(frozenset, graph.edges))) == (set(IDS), truth)


def test_two_studies_give_one_person_different_pseudonyms(send, fetch, coordinator):
    other = create_study(coordinator, "Other")
    send("roster", fetch("roster.csv"), to=other)
    ours, theirs = (
        rows_of(key)[0] for key in (fetch("pseudonyms.csv"), fetch("pseudonyms.csv", other))
    )
    assert ours["id"] == theirs["id"]
    assert ours["pseudonym"] != theirs["pseudonym"]


def test_a_planner_gets_the_seeds_and_nothing_else(api, send, field, django_user_model):
    study, planner = field.study, django_user_model.objects.create_user("planner")
    study.memberships.create(user=planner, role=Role.PLANNER)
    client, base = client_with(issue_token(user=planner)), f"/api/v1/studies/{study.pk}"
    assert client.get(f"{base}/exports/seeds.csv").status_code == 400
    field.finish()
    api.post(f"{base}/analyses/", {"k": 2, "p": 0.1})
    seeds = Job.objects.get().result["seeds"]["recommended"]
    for filename in FILENAMES:
        answer = client.get(f"{base}/exports/{filename}")
        assert answer.status_code == (200 if filename.startswith("seeds") else 403)
        if answer.status_code == 200:
            assert [p.id for p in read_roster((filename, answer.content)).people] == seeds
    assert study.events.filter(user=planner, action="seeds.export").count() == 3
    for route in ("roster", "reference", "reports/import"):
        assert send(route, "id\n1\n", client=client).status_code == 403
        assert send(route, "id\n1\n", client=field.phone).status_code == 404
    assert field.phone.get(f"{base}/exports/seeds.csv").status_code == 404


def test_every_table_has_the_same_rows_in_each_format(fetch, field, api):
    first = field.assignments()[0]
    field.send(field.report(first, location={"latitude": -6.5, "longitude": 39.25}))
    field.finish()
    Programme.given(field, api, ["p00", "p03"]).start()
    for name in ("assignments", "answers", "nominations", "codebook", "locations", "invitations"):
        tables = [
            read_table((name, fetch(f"{name}.{kind}")), header=True)
            for kind in ("csv", "xlsx", "dta")
        ]
        assert len({(len(table.header), tuple(table.texts(0))) for table in tables}) == 1
        assert tables[0].texts(0)
    assert read_table(("a.dta", fetch("outcomes.dta"))).header[0] == "campaign"
    point = json.loads(fetch("locations.geojson"))["features"][0]
    assert (point["geometry"]["coordinates"], point["properties"]["id"]) == ([39.25, -6.5], first)
    assert ties_in(("a.dta", fetch("nominations.dta"))) == ties_in(("a.csv", fetch("ties.csv")))
