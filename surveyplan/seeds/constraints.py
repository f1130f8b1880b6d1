"""A coordinator's limits on the choice of seeds, in the roster's own words."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from solver.constraints import Constraints
from solver.errors import InputError
from surveyplan.models import Study
from surveyplan.models.runs import Run
from surveyplan.seeds.columns import HIDDEN, SITE, column_titles, limits_for_reader, read_columns
from surveyplan.seeds.forms import Section
from surveyplan.seeds.groups import groups_of
from surveyplan.seeds.options import Setting
from surveyplan.studies.identity.people import current_ids
from surveyplan.studies.questions.answers import answer_columns
from surveyplan.studies.roster import next_number, people_by_id, site_sizes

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
FAIR_COLUMN = Setting(
    "fair_column",
    "text",
    _("Leave out no group in this column"),
    _("Each group is then reached at least half as well as everyone. You will see what it costs."),
)
_HEAVIEST = 1e12


@dataclass(frozen=True)
class Limits:
    """`quota` is the most seeds in any site, and `site_quotas` overrides it for some.

    A person counts for the number in their `weight_column`. With `weight_value`, those who have
    that value count for one and the rest for nothing. No group of `fair_column` is to be left out.
    """

    excluded: Sequence[str] = ()
    already_seeded: Sequence[str] = ()
    quota: int | None = None
    site_quotas: dict[str, int] | None = None
    weight_column: str = ""
    weight_value: str = ""
    fair_column: str = ""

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
            raise InputError(
                _("There is a quota for “%(site)s”, but nobody is in that site.")
                % {"site": unknown[0]}
            )
        if self.quota is not None and not any(room):
            raise InputError(_("A quota for each site needs a roster with a site column."))
        for person in barred.values():
            room[person.site] -= 1
        quotas = self.quotas(list(room))
        most = sum(min(size, quotas.get(site, size)) for site, size in room.items())
        if k > most:
            words = (
                _("Cannot choose %(k)d seeds: the limits leave room for %(most)d.")
                if barred or quotas
                else _("Cannot choose %(k)d seeds: the roster has room for %(most)d.")
            )
            raise InputError(words % {"k": k, "most": most})
        self.weights(study)
        if (column := self.fair_column) and not groups_of(column, _cells(study, column)):
            words = _("The column “%(column)s” does not part people into groups of five or more.")
            raise InputError(words % {"column": column})

    def weights(self, study: Study) -> list[float] | None:
        """What each person counts for, by number. An empty cell counts for nothing."""
        if not self.weight_column:
            if self.weight_value:
                raise InputError(_("Say which column that value is in."))
            return None
        cells = _cells(study, self.weight_column)
        weights = [self._weight(cell) for cell in cells]
        about = {"column": self.weight_column, "value": self.weight_value}
        if wrong := [at for at, weight in enumerate(weights) if not 0 <= weight <= _HEAVIEST]:
            words = _(
                "The column “%(column)s” of %(id)s is not a number, 0 or more. "
                "To count only some people, give the value that they have."
            )
            raise InputError(words % (about | {"id": study.people.get(number=wrong[0]).roster_id}))
        if not any(weights):
            words = (
                _("Nobody has “%(value)s” in the column “%(column)s”.")
                if self.weight_value
                else _("Nobody has a number above 0 in the column “%(column)s”.")
            )
            raise InputError(words % about)
        return weights

    def constraints(
        self, labels: Mapping[str, Hashable], sites: list[str], weights: Sequence[float] | None
    ) -> Constraints:
        """For a network whose people have these `labels`, by roster id. Call it on `now()`."""
        return Constraints(
            excluded=[labels[who] for who in self.excluded if who in labels],
            already_seeded=[labels[who] for who in self.already_seeded if who in labels],
            sites=sites,
            quotas=self.quotas(list(set(sites))) or None,
            weights=None if weights is None else np.array(weights),
        )

    def quotas(self, sites: list[str]) -> dict[str, int]:
        quotas = {site: (self.site_quotas or {}).get(site, self.quota) for site in sites}
        return {site: most for site, most in quotas.items() if most is not None}

    def _weight(self, cell: str) -> float:
        if self.weight_value:
            return float(cell.strip().casefold() == self.weight_value.strip().casefold())
        try:
            return float(cell or 0)
        except ValueError:
            return math.nan


def _cells(study: Study, column: str) -> list[str]:
    return read_columns(study, next_number(study), column).get(column, [])


def checked_limits(study: Study, k: int, given: Mapping[str, Any] | None) -> dict[str, Any]:
    """The fields of `Limits` that have a value, as a run stores them."""
    limits = {name: value for name, value in (given or {}).items() if value or value == 0}
    Limits(**limits).check(study, k)
    return limits


def limits_in_words(run: Run) -> dict[Any, Any]:
    """Labels and values, for whoever reads this run's page."""
    limits = Limits(**limits_for_reader(run.study, run.constraints))
    titles = answer_columns(run.study) | {HIDDEN: _("A column that only coordinators see")}
    lines: dict[Any, Any] = {}
    for ids, label in (
        (limits.excluded, _("Cannot be seeds")),
        (limits.already_seeded, _("Already have it")),
    ):
        if ids:
            lines[label] = ngettext("%(count)d person", "%(count)d people", len(ids)) % {
                "count": len(ids)
            }
    if limits.quota is not None:
        lines[_("Most seeds in any one site")] = limits.quota
    for site, most in (limits.site_quotas or {}).items():
        lines[_("Most seeds in %(site)s") % {"site": site}] = most
    if column := limits.weight_column:
        title, value = titles.get(column, column), limits.weight_value
        lines[_("Who counts")] = f"{title} = {value}" if value else title
    if column := limits.fair_column:
        lines[_("No group left out")] = titles.get(column, column)
    return lines


def limits_section(study: Study, *, fair: bool = False) -> Section:
    columns = column_titles(study)
    choices = {
        "weight_column": {"": _("Everyone counts the same")} | columns,
        "fair_column": {"": _("Just reach the most people"), SITE: _("site")} | columns,
    }
    settings = [
        replace(each, kind="choice", choices=choices[each.name]) if each.name in choices else each
        for each in (*[FAIR_COLUMN] * fair, *LIMITS)
    ]
    return Section(_("Limits, and who counts"), settings, folded=True)


def take_limits(asked: dict[str, Any]) -> dict[str, Any]:
    """Move a form's limits out of its values."""
    return {field.name: asked.pop(field.name) for field in fields(Limits) if field.name in asked}
