"""From a survey to an analysis's result, which is a stored format."""

from dataclasses import replace
from typing import Any

import numpy as np

from solver import survey as method
from solver.constraints import Constraints
from solver.network import Network
from solver.planning.evidence import Evidence
from solver.work import Mapper, Progress, between
from surveyplan.fieldwork.reports.survey import Survey
from surveyplan.models import ReferenceNetwork
from surveyplan.models.analysis import Analysis
from surveyplan.seeds.constraints import Limits
from surveyplan.seeds.from_survey.advising import advise
from surveyplan.seeds.from_survey.comparing import compare
from surveyplan.seeds.from_survey.notes import notes_on
from surveyplan.seeds.from_survey.picture import picture_of
from surveyplan.studies.reference import load_reference


def analyse(
    analysis: Analysis, survey: Survey, inputs: dict[str, Any], progress: Progress, mapper: Mapper
) -> dict[str, Any]:
    k, p, seed = analysis.k, analysis.p, analysis.seed
    limits = Limits(**analysis.constraints)
    constraints = _constraints(analysis, survey, inputs)
    waves = tuple(method.ExtraWave(**wave) for wave in inputs["extra_waves"])
    plan = method.Plan(len(survey.initial), survey.design, waves)
    evidence = Evidence(
        plan, survey.keys, survey.answers, survey.initial, survey.sites, k, p, constraints
    )
    recommended = evidence.fitted.choose_seeds(
        k, p, constraints=constraints, seed=seed, progress=between(progress, 0.02, 0.1)
    )
    sketch = method.prune(survey.sketch(), p)
    barred = [*constraints.excluded, *constraints.already_seeded]
    seeds = {
        "recommended": list(map(int, recommended.seeds)),
        "seed": method.seed(sketch, k, seed=seed, excluded=np.array(barred, np.int64)).tolist(),
    }
    result: dict[str, Any] = {
        "fieldwork": _fieldwork(survey, sketch, inputs),
        "scores": None,
        **advise(
            evidence, np.array(recommended.seeds), survey.ids, seed, between(progress, 0.1, 0.75)
        ),
    }
    if analysis.reference:
        network = _reference(analysis.reference, len(survey.ids))
        seeds, result["scores"] = compare(
            network, seeds, p, constraints, seed, between(progress, 0.75, 0.95), mapper
        )
    progress(0.95, "Drawing the network")
    result["picture"] = picture_of(survey.answers, seeds["recommended"])
    result["seeds"] = {name: [survey.ids[i] for i in chosen] for name, chosen in seeds.items()}
    result["notes"] = notes_on(result, limits)
    return result


def _constraints(analysis: Analysis, survey: Survey, inputs: dict[str, Any]) -> Constraints:
    """Over the survey's indices, with those who cannot be seeds excluded."""
    limits = Limits(**analysis.constraints)
    # Version 0.1 did not record whom the ids stood for.
    limits = (
        replace(limits, **inputs["barred"]) if "barred" in inputs else limits.now(analysis.study)
    )
    given = limits.constraints(
        {who: number for number, who in enumerate(survey.ids)},
        [survey.site_names[site] for site in survey.sites],
        inputs["weights"],
    )
    return replace(given, excluded=[*np.flatnonzero(survey.ineligible).tolist(), *given.excluded])


def _fieldwork(survey: Survey, sketch: method.Sketch, inputs: dict[str, Any]) -> dict[str, Any]:
    lacking = len(sketch.needed) + len(sketch.waiting) + len(sketch.incomplete)
    return {
        "people": len(survey.ids),
        "interviews": int(survey.answers.answered.sum()),
        "no_response": inputs["no_response"],
        "response_rate": inputs["response_rate"],
        "still_needed": inputs["open"],
        "complete": not inputs["open"],
        "sketch_lacks": lacking,
        "edge_queries": sketch.edge_queries,
        "cut_components": sketch.cut_components,
    }


def _reference(reference: ReferenceNetwork, people: int) -> Network:
    """The reference over the survey's indices, without anyone who joined the roster later."""
    network = load_reference(reference)
    sources, targets = network.ties()
    kept = np.maximum(sources, targets) < people
    return Network.from_indices(
        range(people), sources[kept], targets[kept], directed=network.directed
    )
