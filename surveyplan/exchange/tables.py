"""A study's data as tables. Each is laid out so that our own readers take it back."""

import json
from collections.abc import Iterator
from typing import Any

from solver import Network
from surveyplan.fieldwork.assignments.refresh import refresh_assignments
from surveyplan.fieldwork.reports.answer_cache import ROW_FIELDS, AnswerCache, Row
from surveyplan.files.columns import PERSON_DETAILS
from surveyplan.files.interviews.wide import ORIGINAL_HEADING, named_in_report
from surveyplan.files.writing import Rows
from surveyplan.models import Study
from surveyplan.studies.identity.people import among_current_people
from surveyplan.studies.roster import current_people

Table = tuple[list[str], Rows]


def roster_table(study: Study) -> Table:
    people = list(
        current_people(study)
        .order_by("number")
        .values_list("roster_id", "name", "site", "attributes")
    )
    found = {key for *_, attributes in people for key in attributes}
    keys = [key for key in PERSON_DETAILS if key in found] + sorted(found - set(PERSON_DETAILS))
    rows = ([*basics, *map(attributes.get, keys)] for *basics, attributes in people)
    return ["id", "name", "site", *keys], rows


def assignments_table(study: Study) -> Table:
    refresh_assignments(study)
    columns = {
        "id": "person__roster_id",
        "name": "person__name",
        "site": "person__site",
        "enumerator": "enumerator__name",
        "wave": "wave",
        "reason": "reason",
        "status": "status",
        "absences": "absences",
    }
    assignments = study.assignments.filter(person__withdrawn=False).order_by("wave", "pk")
    return list(columns), assignments.values_list(*columns.values())


def reports_table(study: Study) -> Table:
    """The log in the order received, less what was erased."""
    counting = set(study.people.exclude(report=None).values_list("report", flat=True))
    reports = list(
        study.reports.filter(erased=False)
        .order_by("pk")
        .values_list("pk", "payload", "enumerator__name", "source", "received_at", "flags")
    )
    width = max((len(named_in_report(payload)) for _, payload, *_ in reports), default=0)

    def rows() -> Iterator[list[Any]]:
        for pk, payload, enumerator, channel, received_at, flags in reports:
            named = named_in_report(payload)
            yield [
                *(str(payload.get(key, "")) for key in ("uuid", "person", "outcome")),
                *(pk in counting, " ".join(flags), enumerator, channel, received_at),
                *named,
                *[None] * (width - len(named)),
                json.dumps(payload, sort_keys=True),
            ]

    header = ["uuid", "id", "outcome", "counts", "flags", "enumerator", "channel", "received_at"]
    return [*header, *(f"contact_{n + 1}" for n in range(width)), ORIGINAL_HEADING], rows()


def reported_network(study: Study) -> Network:
    """Every tie in the reports that count, among everyone now on the roster."""
    # The cache follows merges and withdrawals. Its seed only keys coins, and none are tossed.
    known = AnswerCache(seed=0)
    known.take(list(map(Row._make, study.people.values_list(*ROW_FIELDS))))
    respondents, contacts = known.answers.named()
    if study.ties == Study.Ties.INFLUENCER:
        whole = Network.from_indices(known.ids, contacts, respondents, directed=True)
    else:
        whole = Network.from_indices(known.ids, respondents, contacts)
    return among_current_people(study, whole)


def ties_table(network: Network) -> Table:
    """Gephi's layout, whose `type` carries the direction back in."""
    kind = "Directed" if network.directed else "Undirected"
    sources, targets = map(network.labels_of, network.ties())
    columns = {"source": sources, "target": targets, "type": [kind] * len(sources)}
    if (weights := network.tie_weights()) is not None:
        columns["weight"] = weights.tolist()
    return list(columns), zip(*columns.values(), strict=True)
