"""From a survey to an analysis's result, which is a stored format."""

from dataclasses import asdict, replace
from typing import Any

import numpy as np

from solver import survey as method
from solver.constraints import Constraints
from solver.network import Network
from solver.planning import advice
from solver.planning.evidence import Evidence
from solver.planning.forecast import forecast_curve, run_trials
from solver.randomness import stream_key
from solver.survey.coins import People
from solver.work import Mapper, Progress, between
from surveyplan.fieldwork.reports.survey import Survey
from surveyplan.models import ReferenceNetwork
from surveyplan.models.analysis import Analysis
from surveyplan.seeds.constraints import Limits
from surveyplan.seeds.from_survey.comparing import compare
from surveyplan.seeds.from_survey.notes import notes_on
from surveyplan.seeds.from_survey.picture import picture_of
from surveyplan.seeds.groups import pack_chances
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
        **_advice(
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


def _advice(
    evidence: Evidence, seeds: People, ids: list[str], seed: int, progress: Progress
) -> dict[str, Any]:
    seed = stream_key(seed, "advice") >> 2
    trials = run_trials(evidence, seed, between(progress, 0, 0.4))
    progress(0.4, "Forecasting the reach")
    curve = forecast_curve(evidence, seeds, trials, seed)
    expected = curve[-1].expected
    progress(0.5, "Finding stand-ins")
    stand_ins = advice.stand_ins(evidence, seeds, seed)
    progress(0.6, "Trying other values of p")
    other_p = [asdict(row) for row in advice.across_p(evidence, seeds, trials, seed)]
    for row in other_p:
        row["reach"] = expected if expected is None or row["p"] == evidence.p else row["reach"]
    progress(0.75, "Weighing more interviews")
    further = advice.further_interviews(evidence, trials)
    chances = advice.chances(evidence, seeds, trials if expected else [], seed)
    if expected:
        # The groups must add up to the forecast, not to the seeds' score on their own answers.
        weights = evidence.rules.weights
        chances *= expected / max(1e-9, chances.sum() if weights is None else chances @ weights)
    return {
        "forecast": asdict(curve[-1]),
        "curve": [asdict(point) for point in curve],
        "stand_ins": [None if person is None else ids[person] for person in stand_ins],
        "across_p": other_p,
        "more_interviews": [asdict(row) for row in further],
        "chances": pack_chances(np.minimum(chances, 1)),
    }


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
