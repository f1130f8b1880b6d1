"""What a programme asks of an analysis once it is under way. Each call takes some seconds."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from solver.planning.forecast import forecast
from solver.survey import FittedNetwork
from solver.work import Progress, no_progress
from surveyplan.fieldwork.reports.survey import Survey, survey_from
from surveyplan.models import Study
from surveyplan.models.analysis import Analysis
from surveyplan.seeds.constraints import Limits
from surveyplan.seeds.from_survey.choosing import choose
from surveyplan.seeds.from_survey.inputs import evidence_for, inputs_now, limits_of
from surveyplan.seeds.from_survey.solving import chances_of, trials_for
from surveyplan.seeds.groups import unpack_chances
from surveyplan.seeds.runs import result_of
from surveyplan.studies.identity.people import current_ids, current_numbers
from surveyplan.studies.roster import people_by_id


def next_seeds(
    analysis: Analysis,
    k: int,
    *,
    accepted: Iterable[str] = (),
    excluded: Iterable[str] = (),
    sites: Collection[str] | Mapping[str, int] | None = None,
    progress: Progress = no_progress,
) -> list[str]:
    """Up to `k` who add most to those who `accepted`, from the answers as they stand now.

    The analysis's model, p and limits hold, and those who accepted use up their sites' quotas.
    With `sites` the seeds come only from those; a mapping gives the most for each instead.
    """
    study, asked = analysis.study, Limits(**analysis.constraints)
    serving = set(filter(None, current_ids(study, accepted).values()))
    limits = replace(
        asked,
        excluded=[*asked.excluded, *excluded],
        already_seeded=[*asked.already_seeded, *sorted(serving)],
    )
    survey, inputs, _ = inputs_now(study, limits)
    used = Counter(person.site for person in people_by_id(study, serving).values())
    quotas = {
        site: max(0, most - used[site]) for site, most in asked.quotas(survey.site_names).items()
    }
    if isinstance(sites, Mapping):
        quotas = {site: sites.get(site, 0) for site in survey.site_names}
    elif sites is not None:
        quotas |= {site: 0 for site in survey.site_names if site not in sites}
    limits = replace(limits, **inputs["barred"], quota=None, site_quotas=quotas)
    evidence = evidence_for(analysis, survey, inputs, limits)
    if (k := min(k, evidence.rules.most_seeds)) < 1:
        return []
    chosen = choose(analysis, replace(evidence, k=k), inputs["columns"], progress)
    return [survey.ids[number] for number in chosen.seeds]


def forecast_by_site(
    analysis: Analysis, seeds: Iterable[str] | None = None, progress: Progress = no_progress
) -> dict[str, Any]:
    """The forecast for the recommended seeds or for `seeds`, with `people` and `reached` by site.

    Where `expected` is None the answers allow only floors, and `reached` are floors too.
    """
    result, inputs = result_of(analysis), analysis.inputs or {}
    found, chances = result["forecast"], unpack_chances(result["chances"])
    if seeds is not None:
        survey = survey_from(analysis.study, inputs["survey"])
        evidence = evidence_for(analysis, survey, inputs, limits_of(analysis, inputs))
        wanted = set(current_ids(analysis.study, seeds).values())
        numbers = np.flatnonzero([who in wanted for who in survey.ids])
        trials, seed = trials_for(analysis, evidence, progress)
        found = asdict(forecast(evidence, numbers, trials, seed))
        chances = chances_of(evidence, numbers, trials, seed, found["expected"])
    sites, names = np.array(inputs["survey"]["sites"]), inputs["survey"]["site_names"]
    current = current_numbers(analysis.study, len(sites)) == np.arange(len(sites))
    people, reached = (np.bincount(sites, each * current, len(names)) for each in (1, chances))
    by_site = {
        name: {"people": int(people[at]), "reached": float(reached[at])}
        for at, name in enumerate(names)
    }
    return {name: found[name] for name in ("expected", "low", "high")} | {"sites": by_site}


def fitted_now(study: Study) -> tuple[Survey, FittedNetwork]:
    """The answers as they stand, and the model that an analysis would fit to them."""
    survey, inputs, _ = inputs_now(study, Limits())
    return survey, evidence_for(Analysis(study=study, k=1), survey, inputs, Limits()).fitted
