"""The export for other researchers: the study with codes in place of people, sites and homes."""

import base64
import hmac
import io
import zipfile
from collections import Counter
from collections.abc import Callable

from solver import Network
from surveyplan.exchange.tables import Table, reported_network, ties_table
from surveyplan.files.graphs.graphml import write_graphml
from surveyplan.files.writing import write_table
from surveyplan.models import Outcome, Study
from surveyplan.models.transfer import PseudonymSecret
from surveyplan.studies.roster import current_people

FORMAT_VERSION = 1
#: A gender or age band held by fewer people than this would point at them.
SMALLEST_GROUP = 5

PEOPLE_COLUMNS = {
    "id": "The person's pseudonym. It is the same in every export of this study.",
    "site": "A pseudonym of the person's site. Empty if they have none.",
    "household": "A pseudonym of the person's household. Empty if unknown.",
    "gender": f"As on the roster. Empty if unknown, or shared by fewer than {SMALLEST_GROUP}.",
    "age_band": "Age in bands of ten years, up to “70 or over”. Empty as for gender.",
    "outcome": f"Of the report that counts: {', '.join(Outcome.values)}. Empty if there is none.",
    "named": "How many contacts the person counted, identified or not. Empty if not interviewed.",
    "reason": "Why they were visited: initial (drawn at random), replacement, traced or extra.",
    "wave": "0 for those drawn at random, then one more for each step of tracing.",
}
TIES_COLUMNS = {
    "source": "A person's pseudonym. In a directed tie, the one who influences the other.",
    "target": "The other person's pseudonym.",
    "type": "Directed or Undirected.",
}
README = f"""\
A pseudonymised link-tracing survey, exported by surveyplan (format {FORMAT_VERSION}).

people.csv       everyone on the roster, except those who withdrew consent
ties.csv         every tie that a respondent reported
network.graphml  the same people and ties, for NetworkX, igraph and Gephi
codebook.csv     what each column means

Only the ties of people who were interviewed are known, and those people were reached by
tracing, so they are not a simple random sample.

Names, ids, places, dates, notes and other roster columns were left out. The data are not
anonymous: someone who knows a community may recognise a person from their ties. Do not try to,
and pass the files on only as the study's consent allows.
"""


def _pseudonyms(study: Study) -> Callable[..., str]:
    secret = PseudonymSecret.objects.get_or_create(study=study)[0].secret.encode()

    def pseudonym(letter: str, *texts: str) -> str:
        digest = hmac.digest(secret, "\0".join([letter, *texts]).encode(), "sha256")
        return letter + base64.b32encode(digest)[:12].decode().lower() if texts[-1] else ""

    return pseudonym


def pseudonyms_table(study: Study) -> Table:
    """The way back from a pseudonym to a person. It is never part of the shared archive."""
    pseudonym = _pseudonyms(study)
    people = current_people(study).order_by("number").values_list("roster_id", "site")
    rows = ([id_, pseudonym("P", id_), site, pseudonym("S", site)] for id_, site in people)
    return ["id", "pseudonym", "site", "site_pseudonym"], rows


def shared_archive(study: Study) -> bytes:
    pseudonym = _pseudonyms(study)
    known = reported_network(study)
    people = _people(study, pseudonym)
    # Everything is in the order of the pseudonyms: the roster's order would give people away.
    codes = [pseudonym("P", label) for label in known.labels]
    order = {code: place for place, code in enumerate(sorted(codes))}
    ends = ([order[codes[person]] for person in end.tolist()] for end in known.ties())
    network = Network.from_indices(order, *ends, directed=known.directed)
    codebook = [
        [name, column, meaning]
        for name, columns in (("people.csv", PEOPLE_COLUMNS), ("ties.csv", TIES_COLUMNS))
        for column, meaning in columns.items()
    ]
    site_of = {row[0]: str(row[1]) for row in people}
    files = {
        "README.txt": README.encode(),
        "codebook.csv": write_table(["file", "column", "meaning"], codebook, "csv"),
        "people.csv": write_table(list(PEOPLE_COLUMNS), people, "csv"),
        "ties.csv": write_table(*ties_table(network), "csv"),
        "network.graphml": write_graphml(network, {"site": [site_of.get(c, "") for c in order]}),
    }
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()


def _people(study: Study, pseudonym: Callable[..., str]) -> list[list[object]]:
    fieldwork = ("report__outcome", "report__named", "assignment__reason", "assignment__wave")
    stored = current_people(study).values_list("roster_id", "site", "attributes", *fieldwork)
    rows = [
        [
            pseudonym("P", roster_id),
            pseudonym("S", site),
            pseudonym("H", site, str(attributes.get("household", ""))),
            str(attributes.get("gender", "")),
            _age_band(str(attributes.get("age", ""))),
            *rest,
        ]
        for roster_id, site, attributes, *rest in stored
    ]
    for column in (3, 4):
        sizes = Counter(row[column] for row in rows)
        for row in rows:
            row[column] = row[column] if sizes[row[column]] >= SMALLEST_GROUP else ""
    return sorted(rows, key=lambda row: row[0])


def _age_band(age: str) -> str:
    if not age.isdecimal() or len(age) > 3:
        return ""
    decade = int(age) // 10 * 10
    # In words, since a spreadsheet turns 10-19 into a date.
    return "70 or over" if decade >= 70 else f"{decade} to {decade + 9}"
