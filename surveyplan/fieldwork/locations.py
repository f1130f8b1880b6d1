"""The locations that enumerators recorded: how far each is from the home, and their export."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any
from uuid import UUID

from surveyplan.models import Study
from surveyplan.studies.places import Place, home_of, metres_between, place_at

#: Metres from the home, beyond the phone's own stated error, at which a visit is flagged.
FAR = 200

COLUMNS = [
    *("id", "name", "site", "report", "outcome", "enumerator", "received_at"),
    *("latitude", "longitude", "accuracy_m", "from_home_m", "far_from_home"),
]


@dataclass(frozen=True)
class Located:
    """A visit whose location was recorded."""

    number: int
    roster_id: str
    name: str
    site: str
    report: UUID
    outcome: str
    enumerator: str | None
    received_at: datetime
    place: Place
    accuracy: float | None
    #: Metres, or None where the roster does not say where they live.
    from_home: int | None

    @property
    def far(self) -> bool:
        return self.from_home is not None and self.from_home > FAR + (self.accuracy or 0)

    def row(self) -> list[Any]:
        who = (self.roster_id, self.name, self.site, str(self.report), self.outcome)
        where = (*self.place, self.accuracy, self.from_home)
        far = None if self.from_home is None else self.far
        return [*who, self.enumerator, self.received_at, *where, far]


def located_visits(study: Study, site: str | None = None) -> Iterator[Located]:
    """Newest first. A correction that keeps its original's location is the same visit."""
    reports = study.reports.filter(person__withdrawn=False, payload__has_key="location")
    if site is not None:
        reports = reports.filter(person__site=site)
    rows = reports.order_by("-pk").values_list(
        *("pk", "supersedes", "payload__location", "person__attributes"),
        *("person__number", "person__roster_id", "person__name", "person__site"),
        *("uuid", "outcome", "enumerator__name", "received_at"),
    )
    corrected: dict[int | None, Place] = {}
    for pk, supersedes, location, attributes, *about in rows.iterator():
        # The server keeps a location as it was sent, so it may be anything.
        given = location if isinstance(location, dict) else {}
        place = place_at(given.get("latitude"), given.get("longitude"))
        if place is None:
            continue
        corrected[supersedes] = place
        if corrected.get(pk) != place:
            accuracy, home = given.get("accuracy"), home_of(attributes)
            known = isinstance(accuracy, int | float) and 0 <= accuracy < 1e7
            away = round(metres_between(home, place)) if home else None
            yield Located(*about, place, accuracy if known else None, away)  # type: ignore[call-arg]


def far_from_home(study: Study) -> list[Located]:
    return [visit for visit in located_visits(study) if visit.far]


def locations_table(study: Study) -> tuple[list[str], list[list[Any]]]:
    return COLUMNS, [visit.row() for visit in located_visits(study)][::-1]


def locations_geojson(study: Study) -> dict[str, Any]:
    """An RFC 7946 FeatureCollection, with the table's other columns as properties."""
    features = []
    for row in locations_table(study)[1]:
        cells = dict(zip(COLUMNS, row, strict=True))
        cells["received_at"] = cells["received_at"].isoformat()
        point = {"type": "Point", "coordinates": [cells.pop("longitude"), cells.pop("latitude")]}
        features.append({"type": "Feature", "geometry": point, "properties": cells})
    return {"type": "FeatureCollection", "features": features}
