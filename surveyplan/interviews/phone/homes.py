"""The coordinator's plot of a site's homes, by how their visits stand."""

import math
from collections import defaultdict
from dataclasses import dataclass
from statistics import median

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from surveyplan.fieldwork.locations import Located
from surveyplan.models import Assignment, Person, Study
from surveyplan.studies.places import Place, home_of, offset
from surveyplan.studies.roster import current_people
from surveyplan.web.charts.canvas import AMBER, INK, TEAL
from surveyplan.web.charts.homes import Dots, homes_chart

#: More of one status than this would only make the page slow, so every nth is drawn.
MOST_DOTS = 3000
# In the order of drawing: where a household has several people, the one still to visit shows.
STATUSES = {
    "unseen": (gettext_lazy("No visit planned"), "#cbd5e1", "."),
    "answered": (gettext_lazy("Interviewed"), TEAL, "o"),
    "unreachable": (gettext_lazy("No response"), INK, "x"),
    "to_visit": (gettext_lazy("To visit"), "#2563eb", "s"),
    "absent": (gettext_lazy("Absent so far"), AMBER, "^"),
}


@dataclass(frozen=True)
class Plot:
    chart: SafeString | None
    #: People with no coordinates and no recorded visit.
    unplaced: int
    #: People whose coordinates are so far from the rest that they are probably mistyped.
    strays: list[Person]


def plot_homes(study: Study, site: str, visits: list[Located]) -> Plot:
    """Where the roster gives no home, the latest of `visits` to that person stands in for it."""
    visited = {visit.number: visit.place for visit in reversed(visits)}
    people = current_people(study).filter(site=site)
    rows = people.values_list(
        "number", "attributes", "state", "assignment__status", "assignment__absences"
    )
    homes: list[tuple[int, str, Place]] = []
    for number, attributes, state, status, absences in rows:
        if status == Assignment.Status.OPEN:
            state = "absent" if absences else "to_visit"
        if home := home_of(attributes) or visited.get(number):
            homes.append((number, state, home))
    if not homes:
        return Plot(None, len(rows), [])
    centre = Place(*map(median, zip(*(home for *_rest, home in homes), strict=True)))
    points = [offset(centre, home) for *_rest, home in homes]
    reach = max(5000, 20 * median(math.hypot(*point) for point in points))
    groups, strays = defaultdict(list), []
    for (number, state, _home), point in zip(homes, points, strict=True):
        if math.hypot(*point) > reach:
            strays.append(number)
        else:
            groups[state].append(point)
    dots = [
        Dots(f"{label} ({len(found):,})", colour, marker, found[:: len(found) // MOST_DOTS + 1])
        for state, (label, colour, marker) in STATUSES.items()
        if (found := groups[state])
    ]
    description = _("Homes by status: %(counts)s") % {"counts": ", ".join(d.label for d in dots)}
    stray_people = list(people.filter(number__in=strays[:500]).order_by("number"))
    return Plot(homes_chart(dots, description), len(rows) - len(homes), stray_people)
