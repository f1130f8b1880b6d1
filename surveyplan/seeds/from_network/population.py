"""Who is in a study now, and a run's inputs put in terms of them."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from solver import Constraints, Network
from solver.errors import InputError
from surveyplan.models import ReferenceNetwork, Study
from surveyplan.seeds.constraints import Limits
from surveyplan.studies.reference import load_reference


class Population:
    """The roster without those who withdrew. A duplicate's id stands for the person kept."""

    def __init__(self, study: Study) -> None:
        self._study = study
        rows = list(
            study.people.order_by("number").values_list(
                "roster_id", "number", "site", "withdrawn", "merged_into__roster_id"
            )
        )
        #: Every id on the roster, with the person it stands for, or None if they withdrew.
        self.stands_for = {id_: None if gone else main or id_ for id_, _, _, gone, main in rows}
        current = [row for row in rows if self.stands_for[row[0]] == row[0]]
        self.ids = [row[0] for row in current]
        self._numbers = np.array([row[1] for row in current], dtype=np.int64)
        self._sites = [row[2] for row in current]

    def network(self, reference: ReferenceNetwork | None = None) -> Network:
        if reference is None:
            return Network.from_indices(self.ids, [], [])
        whole = load_reference(reference)
        place = np.full(whole.n, -1)
        place[self._numbers] = np.arange(len(self.ids))
        sources, targets = (place[ends] for ends in whole.ties())
        kept, weights = (sources >= 0) & (targets >= 0), whole.tie_weights()
        return Network.from_indices(
            self.ids,
            sources[kept],
            targets[kept],
            directed=whole.directed,
            weights=None if weights is None else weights[kept],
        )

    def people(self, ids: Iterable[str]) -> list[str]:
        """Those of `ids` who are still in the study."""
        found = []
        for id_ in ids:
            if id_ not in self.stands_for:
                raise InputError(f"“{id_}” is not on the roster.")
            if person := self.stands_for[id_]:
                found.append(person)
        return found

    def options(self, given: dict[str, Any]) -> dict[str, Any]:
        """`given`, with its seeds, costs and cascades about people who are still in the study."""
        options = dict(given)
        for seed in given.get("seeds", ()):
            if not self.people([seed]):
                raise InputError(f"“{seed}” has withdrawn from the study, and cannot be a seed.")
        if "seeds" in given:
            options["seeds"] = self.people(given["seeds"])
        if "costs" in given:
            costs = given["costs"]
            options["costs"] = {
                person: costs.get(person, costs[id_])
                for id_ in costs
                for person in self.people([id_])
            }
        if "cascades" in given:
            options["cascades"] = list(filter(None, map(self.people, given["cascades"])))
        return options

    def constraints(self, limits: Limits) -> Constraints:
        by_site = dict.fromkeys(self._sites, limits.quota) | (limits.site_quotas or {})
        weights = limits.weights(self._study)
        return Constraints(
            excluded=self.people(limits.excluded),
            already_seeded=self.people(limits.already_seeded),
            sites=self._sites,
            quotas={site: most for site, most in by_site.items() if most is not None} or None,
            weights=None if weights is None else np.array(weights)[self._numbers],
        )
