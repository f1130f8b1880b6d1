"""A coordinator's limits on the choice of seeds, in the roster's own words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from solver.constraints import Constraints
from solver.errors import InputError
from surveyplan.models import Study
from surveyplan.studies.roster import people_by_id, site_sizes

if TYPE_CHECKING:
    from surveyplan.fieldwork.reports.survey import Survey

_HEAVIEST = 1e12


@dataclass(frozen=True)
class Limits:
    """`quota` is the most seeds in any site, and `site_quotas` overrides it for some.

    A person counts for the number in their `weight_column`. With `weight_value`, those who have
    that value count for one and the rest for nothing.
    """

    excluded: Sequence[str] = ()
    already_seeded: Sequence[str] = ()
    quota: int | None = None
    site_quotas: dict[str, int] | None = None
    weight_column: str = ""
    weight_value: str = ""

    def check(self, study: Study, k: int) -> None:
        """Refuse limits that name what the roster lacks, or leave no room for `k` seeds."""
        barred = {*self.excluded, *self.already_seeded}
        people = people_by_id(study, barred)
        if unknown := sorted(barred - set(people)):
            raise InputError(f"These ids are not on the roster: {', '.join(unknown[:5])}.")
        room = site_sizes(study)
        if unknown := sorted(set(self.site_quotas or ()) - set(room)):
            raise InputError(f"There is a quota for “{unknown[0]}”, but nobody is in that site.")
        if self.quota is not None and not any(room):
            raise InputError("A quota for each site needs a roster with a site column.")
        for person in people.values():
            if not person.withdrawn and person.merged_into_id is None:
                room[person.site] -= 1
        quotas = self._quotas(list(room))
        most = sum(min(size, quotas.get(site, size)) for site, size in room.items())
        if k > most:
            cause = "the limits leave" if barred or quotas else "the roster has"
            raise InputError(f"Cannot choose {k:,} seeds: {cause} room for {most:,}.")
        self.weights(study)

    def weights(self, study: Study) -> list[float] | None:
        """What each person counts for, by number. An empty cell counts for nothing."""
        if not self.weight_column:
            if self.weight_value:
                raise InputError("Say which roster column that value is in.")
            return None
        rows = study.people.order_by("number").values_list("roster_id", "attributes")
        weights = [self._weight(who, cells.get(self.weight_column, "")) for who, cells in rows]
        if not any(weights):
            wanted = f"“{self.weight_value}”" if self.weight_value else "a number above 0"
            raise InputError(f"Nobody has {wanted} in the column “{self.weight_column}”.")
        return weights

    def constraints(self, survey: "Survey", weights: list[float] | None) -> Constraints:
        """The same limits over the survey's indices, with those who cannot be seeds excluded."""
        number = {roster_id: index for index, roster_id in enumerate(survey.ids)}
        quotas = self._quotas(survey.site_names)
        return Constraints(
            excluded=np.flatnonzero(survey.ineligible).tolist()
            + [number[who] for who in self.excluded],
            already_seeded=[number[who] for who in self.already_seeded],
            sites=survey.sites.tolist() if quotas else None,
            quotas={survey.site_names.index(site): most for site, most in quotas.items()} or None,
            weights=None if weights is None else np.array(weights),
        )

    def _quotas(self, sites: list[str]) -> dict[str, int]:
        quotas = {site: (self.site_quotas or {}).get(site, self.quota) for site in sites}
        return {site: most for site, most in quotas.items() if most is not None}

    def _weight(self, who: str, cell: str) -> float:
        if self.weight_value:
            return float(cell.strip().casefold() == self.weight_value.strip().casefold())
        try:
            weight = float(cell or 0)
        except ValueError:
            weight = math.nan
        if not 0 <= weight <= _HEAVIEST:
            raise InputError(
                f"The column “{self.weight_column}” of {who} is not a number, 0 or more. "
                "To count only some people, give the value that they have."
            )
        return weight
