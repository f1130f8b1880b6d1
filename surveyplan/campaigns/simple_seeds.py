"""The simple ways of choosing seeds that a trial compares with."""

from collections.abc import Collection, Mapping

import numpy as np

from surveyplan.fieldwork.reports.survey import Survey
from surveyplan.models.campaigns import Method


def simple_seeds(
    survey: Survey,
    method: str,
    counts: Mapping[str, int],
    barred: Collection[str],
    random: np.random.Generator,
) -> list[str]:
    """Roster ids, as many in each site as `counts` says, or as it has people left.

    A one-hop seed is a random contact of a random respondent. Those who were drawn at random come
    first, as the others were interviewed for being named. With no list left, it is anyone.
    """
    free = ~survey.ineligible & np.array([who not in barred for who in survey.ids])
    drawn = np.isin(np.arange(len(free)), survey.initial)
    chosen: list[int] = []
    for site, count in sorted(counts.items()):
        if site not in survey.site_names:
            continue
        here, end = survey.sites == survey.site_names.index(site), len(chosen) + count
        asked = random.permutation(np.flatnonzero(here & survey.answers.answered))
        for respondent in sorted(asked, key=lambda who: not drawn[who]):
            if method != Method.ONE_HOP or len(chosen) == end:
                break
            named = [who for who in survey.answers.contacts(respondent) if who >= 0]
            if named := [who for who in named if free[who] and here[who]]:
                chosen.append(random.choice(named))
                free[chosen[-1]] = False
        chosen += random.permutation(np.flatnonzero(free & here))[: end - len(chosen)].tolist()
    return [survey.ids[who] for who in chosen]
