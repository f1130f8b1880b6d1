"""Seeds as people. Names are looked up when they are shown, so that erasure holds."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

from django.utils.translation import gettext as _

from surveyplan.models import Person, Role, Study
from surveyplan.seeds.columns import may_see
from surveyplan.studies.identity.people import kept_person
from surveyplan.studies.roster import people_by_id

Table = tuple[list[str], list[list[Any]]]
#: What tells namesakes apart.
_DETAILS = ("household", "age", "gender")


@dataclass(frozen=True)
class Seed:
    rank: int
    person: Person
    stand_in: Person | None
    #: Those of the person's household, age and gender that the reader may see.
    details: dict[str, str]
    #: What they add to the reach of those before them, where that was measured.
    adds: float | None = None

    @property
    def described(self) -> str:
        words = {"household": _("household %(value)s"), "age": _("age %(value)s")}
        return " · ".join(
            words.get(name, "%(value)s") % {"value": value}
            for name, value in self.details.items()
            if value
        )


def named_seeds(study: Study, seeds: Sequence[str], stand_ins: Sequence[Any] = ()) -> list[Seed]:
    """A planner, for whom `study` was fetched, is not told the stand-ins' names."""
    found = people_by_id(study, [*seeds, *filter(None, stand_ins)])
    people = {who: kept_person(person) for who, person in found.items()}
    for who in filter(None, stand_ins if study.role == Role.PLANNER else ()):
        people[who].name = ""
    shown = [name for name in _DETAILS if may_see(study, name)]
    return [
        Seed(
            rank,
            people[who],
            people.get(other),
            {name: people[who].attributes.get(name, "") for name in shown},
        )
        for rank, (who, other) in enumerate(zip_longest(seeds, stand_ins), 1)
    ]


def whom_to_seed(seeds: Sequence[Seed]) -> Table:
    """The list to hand to a team: nobody but the seeds, each once, and none who has withdrawn."""
    rows: dict[int, list[Any]] = {}
    for seed in seeds:
        if not (who := seed.person).withdrawn:
            rows.setdefault(
                who.pk, [seed.rank, who.roster_id, who.name, who.site, *seed.details.values()]
            )
    return ["rank", "id", "name", "site", *seeds[0].details], list(rows.values())
