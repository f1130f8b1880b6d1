"""The labels that the columns of our tables have in a Stata file."""

from collections.abc import Sequence

from surveyplan.files.writing import Heading
from surveyplan.models import Assignment, Outcome

_LABELS = {
    "id": "The person's id on the roster",
    "name": "Name",
    "site": "Site or village",
    "aliases": "Other names",
    "household": "Household",
    "source": "One person of the tie; if it is directed, the one who influences",
    "target": "The other person of the tie",
    "type": "Whether the tie is directed",
    "uuid": "The report's own id",
    "outcome": "Outcome of the visit",
    "counts": "Whether this is the report that counts for the person",
    "flags": "Why the report came up for review",
    "channel": "How the report arrived",
    "received_at": "When the server received it (ISO 8601)",
    "wave": "0 for those drawn at random, then one more for each step of tracing",
    "reason": "Why the person is visited",
    "status": "How the assignment stands",
    "absences": "Visits at which nobody was in",
    "rank": "Place in the list of seeds, from 1",
    "seed": "1 for a seed, else 0",
    "adopted": "1 if they took it up, else 0",
    "heard": "1 if they had heard of it, else 0",
    "heard_from": "The id of the person who told them",
    "steps_from_seed": "Reported ties between them and the nearest seed",
    "accuracy_m": "The phone's own estimate of its error, in metres",
    "from_home_m": "Metres from the home on the roster",
    "report_json_v1": "The report as it was sent",
}
# Every value is listed, so that a code means the same in each export.
_VALUES = {"outcome": Outcome.values, "reason": Assignment.Reason.values}


def with_labels(header: Sequence[str]) -> list[str]:
    return [
        heading
        if isinstance(heading, Heading)
        else Heading(heading, _LABELS.get(heading, ""), {x: x for x in _VALUES.get(heading, ())})
        for heading in header
    ]
