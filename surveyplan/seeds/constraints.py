"""A coordinator's limits on the choice of seeds, in the roster's own words."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from django.utils.translation import gettext_lazy as _

from solver.constraints import Constraints
from solver.errors import InputError
from surveyplan.models import Study
from surveyplan.seeds.forms import Section
from surveyplan.seeds.groups import Columns
from surveyplan.seeds.options import Setting
from surveyplan.studies.identity.people import current_ids
from surveyplan.studies.roster import people_by_id, site_sizes

LIMITS = [
    Setting(
        "excluded",
        "people",
        _("People who cannot be seeds"),
        _("Roster ids, one a line or with commas between."),
    ),
    Setting(
        "already_seeded",
        "people",
        _("People who already have it"),
        _("The new seeds are chosen to add the most to what these people reach."),
    ),
    Setting("quota", "count", _("Most seeds in any one site"), least=0),
    Setting(
        "weight_column",
        "text",
        _("Count people by this column"),
        _("A column of numbers, such as household size, says how much each person counts."),
    ),
    Setting(
        "weight_value",
        "text",
        _("Or count only those whose value is"),
        _("For example “F”, with the column gender, to reach the most women."),
    ),
]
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

    def now(self, study: Study) -> Self:
        """With each id replaced by whom it stands for, after merges and withdrawals."""
        current = current_ids(study, [*self.excluded, *self.already_seeded])
        excluded, seeded = (
            [who for id_ in ids if (who := current[id_])]
            for ids in (self.excluded, self.already_seeded)
        )
        return replace(self, excluded=excluded, already_seeded=seeded)

    def check(self, study: Study, k: int) -> None:
        """Refuse limits that name what the roster lacks, or leave no room for `k` seeds."""
        now = self.now(study)
        barred = people_by_id(study, [*now.excluded, *now.already_seeded])
        room = site_sizes(study)
        if unknown := sorted(set(self.site_quotas or ()) - set(room)):
            raise InputError(f"There is a quota for “{unknown[0]}”, but nobody is in that site.")
        if self.quota is not None and not any(room):
            raise InputError("A quota for each site needs a roster with a site column.")
        for person in barred.values():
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

    def constraints(
        self, labels: Mapping[str, Hashable], sites: list[str], weights: Sequence[float] | None
    ) -> Constraints:
        """For a network whose people have these `labels`, by roster id. Call it on `now()`."""
        return Constraints(
            excluded=[labels[who] for who in self.excluded if who in labels],
            already_seeded=[labels[who] for who in self.already_seeded if who in labels],
            sites=sites,
            quotas=self._quotas(list(set(sites))) or None,
            weights=None if weights is None else np.array(weights),
        )

    def described(self) -> dict[str, str]:
        """Labels and sentences, for a result's page."""
        lines = {}
        for ids, label in ((self.excluded, "Excluded"), (self.already_seeded, "Already seeded")):
            if ids:
                lines[label] = f"{len(ids):,} {'person' if len(ids) == 1 else 'people'}"
        quotas = [f"{most} in {site}" for site, most in (self.site_quotas or {}).items()]
        if self.quota is not None:
            quotas.append(f"{self.quota} in any {'other ' * bool(quotas)}site")
        if quotas:
            lines["Most seeds"] = ", ".join(quotas)
        if column := self.weight_column:
            value = self.weight_value
            lines["Who counts"] = f"Those whose {column} is {value}" if value else f"By {column}"
        return lines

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


def checked_limits(study: Study, k: int, given: Mapping[str, Any] | None) -> dict[str, Any]:
    """The fields of `Limits` that have a value, as a run stores them."""
    limits = {name: value for name, value in (given or {}).items() if value or value == 0}
    Limits(**limits).check(study, k)
    return limits


def limits_section(study: Study) -> Section:
    columns = {"": _("Everyone counts the same")} | {
        name: name for name in Columns(study).attributes
    }
    settings = [
        replace(each, kind="choice", choices=columns) if each.name == "weight_column" else each
        for each in LIMITS
    ]
    return Section(_("Limits, and who counts"), settings, folded=True)


def take_limits(asked: dict[str, Any]) -> dict[str, Any]:
    """Move a form's limits out of its values."""
    return {field.name: asked.pop(field.name) for field in fields(Limits) if field.name in asked}
