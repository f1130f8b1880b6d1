"""Which enumerator gets a new assignment."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from surveyplan.models import Enumerator


class Allocator:
    """Gives each person to the least loaded enumerator of their site.

    Enumerators who may work anywhere share out the sites that have no one of their own, whole
    sites at a time, so that no one is sent to a village for a single interview.
    """

    def __init__(
        self, team: Iterable[Enumerator], site_sizes: Mapping[str, float], loads: Mapping[int, int]
    ) -> None:
        self._loads = Counter(loads)
        self._teams: defaultdict[str, list[int]] = defaultdict(list)
        anywhere = []
        for enumerator in sorted(team, key=lambda member: member.pk):
            for site in enumerator.sites:
                self._teams[site].append(enumerator.pk)
            if not enumerator.sites:
                anywhere.append(enumerator.pk)
        uncovered = {site: size for site, size in site_sizes.items() if site not in self._teams}
        if anywhere and uncovered:
            self._share_out(uncovered, anywhere)
        else:
            for members in self._teams.values():
                members += anywhere

    def team(self, site: str) -> list[int]:
        return self._teams[site]

    def deal(self, site: str) -> int | None:
        """The enumerator for one more person at `site`, or None if no one covers it."""
        chosen = min(self._teams[site], key=self._loads.__getitem__, default=None)
        if chosen is not None:
            self._loads[chosen] += 1
        return chosen

    def _share_out(self, sizes: dict[str, float], enumerators: list[int]) -> None:
        sites = sorted(sizes, key=lambda site: (-sizes[site], site))
        if len(sites) >= len(enumerators):
            people = dict.fromkeys(enumerators, 0.0)
            for site in sites:
                chosen = min(people, key=people.__getitem__)
                self._teams[site].append(chosen)
                people[chosen] += sizes[site]
        else:
            teams = self._teams
            for enumerator in enumerators:
                site = max(sites, key=lambda s: (not teams[s], sizes[s] / max(len(teams[s]), 1)))
                teams[site].append(enumerator)
