"""A study's fieldwork at one moment, in the form that the solver takes."""

import threading
from dataclasses import asdict, dataclass, field
from functools import lru_cache
from typing import Any
from uuid import UUID

import numpy as np
from django.db import connection
from numpy.typing import NDArray

from solver.survey import NOBODY, Answers, Design, Sketch, probe
from solver.survey.leads import starting_people
from solver.survey.reserve import initial_people
from surveyplan.fieldwork.plans.opening import design_of, required_plan
from surveyplan.fieldwork.plans.shares import order_of
from surveyplan.fieldwork.reports.answer_cache import ROW_FIELDS, AnswerCache, Row
from surveyplan.models import Draw, Plan, Study

INPUTS_VERSION = 1


@dataclass(frozen=True, eq=False)
class Survey:
    """Index i is the person with number i. `sites` holds places in `site_names`."""

    revision: int
    design: Design
    ids: list[str]
    sites: NDArray[np.int64]
    site_names: list[str]
    keys: NDArray[np.uint64]
    answers: Answers
    #: Those first drawn, then their replacements; site by site in a plan with shares.
    initial: NDArray[np.int64]
    #: Who cannot be a seed: withdrawn, merged into someone else, refused, moved or died.
    ineligible: NDArray[np.bool_]
    _reports: NDArray[np.int64]
    _leads_to: NDArray[np.int64]
    #: The rough size, where the plan started from the people at hand and not at random.
    population: int | None = None

    def sketch(self) -> Sketch:
        return probe(self.design, self.keys, self.initial, self.answers)

    def inputs(self) -> dict[str, Any]:
        """What `survey_from` needs to build this again. It holds no names and no answers."""
        reported = np.flatnonzero(self._reports)
        merged = np.flatnonzero(
            (self._leads_to != np.arange(len(self.ids))) & (self._leads_to >= 0)
        )
        return {
            "version": INPUTS_VERSION,
            "revision": self.revision,
            "design": asdict(self.design),
            "initial": self.initial.tolist(),
            "sites": self.sites.tolist(),
            "site_names": self.site_names,
            "reports": np.column_stack([reported, self._reports[reported]]).tolist(),
            "merges": np.column_stack([merged, self._leads_to[merged]]).tolist(),
        } | ({"population": self.population} if self.population else {})


@dataclass
class _Kept:
    lock: threading.Lock = field(default_factory=threading.Lock)
    known: AnswerCache | None = None
    draw: tuple[NDArray[np.int32], NDArray[np.int32]] | None = None


@lru_cache(maxsize=8)
def _kept(study_id: UUID) -> _Kept:
    return _Kept()


def current_survey(study: Study) -> Survey:
    """The survey as it stands. A process reads only the people changed since it last looked."""
    # What is read inside a transaction may yet be rolled back, so it is not kept.
    kept = _Kept() if connection.in_atomic_block else _kept(study.pk)
    with kept.lock:
        # The revision comes first: a change made after it is then read again next time.
        revision = Study.objects.values_list("revision", flat=True).get(pk=study.pk)
        plan = required_plan(study)
        known, kept.known = kept.known, None
        kept.known = known = _caught_up(known, plan, revision)
        leads_to = known.leads_to
        lost = (leads_to == NOBODY) | known.answers.unreachable[leads_to.clip(0)]
        initial = _initial(plan, kept, lost & plan.replace_initial)
        initial = np.where(leads_to[initial] == NOBODY, initial, leads_to[initial])
        return _survey(known, design_of(plan), initial, plan.population)


def _initial(plan: Plan, kept: _Kept, lost: NDArray[np.bool_]) -> NDArray[np.int64]:
    if plan.by_site:
        starts = []
        for share in sorted(plan.shares.order_by("pk"), key=lambda share: share.site):
            order = order_of(share)[: share.drawn]
            # A site may have joined since the people were read.
            order = order[order < len(lost)]
            starts.append(starting_people(order, share.initial_nodes, order[lost[order]]))
        return np.concatenate(starts)
    if kept.draw is None:
        draw = Draw.objects.get(plan=plan)
        kept.draw = np.frombuffer(draw.order, "<i4"), np.frombuffer(draw.strata, "<i4")
    return initial_people(*kept.draw, plan.initial_nodes, lost)


def survey_from(study: Study, inputs: dict[str, Any]) -> Survey:
    """The survey that gave these `inputs`, less the answers of anyone who has since withdrawn."""
    counting, merges = dict(inputs["reports"]), dict(inputs["merges"])
    reports = {
        row[0]: row
        for row in study.reports.filter(pk__lte=max(counting.values(), default=0)).values_list(
            "pk", "roster_id", "outcome", "contacts"
        )
    }
    people = study.people.filter(number__lt=len(inputs["sites"]))
    known = AnswerCache(required_plan(study).seed)
    known.revision = inputs["revision"]
    known.take(
        [
            Row(
                number,
                roster_id,
                inputs["site_names"][inputs["sites"][number]],
                withdrawn,
                merges.get(number),
                *reports.get(counting.get(number, 0), (None, None, None, None)),
            )
            for number, roster_id, withdrawn in people.values_list(
                "number", "roster_id", "withdrawn"
            )
        ]
    )
    return _survey(
        known,
        Design(**inputs["design"]),
        np.array(inputs["initial"], np.int64),
        inputs.get("population"),
    )


def _caught_up(known: AnswerCache | None, plan: Plan, revision: int) -> AnswerCache:
    if known is None or known.revision > revision:
        known = AnswerCache(plan.seed)
    if known.revision < revision:
        changed = plan.study.people.filter(revision__gt=known.revision)
        rows = list(map(Row._make, changed.values_list(*ROW_FIELDS)))
        if not known.can_take(rows):
            return _caught_up(None, plan, revision)
        known.take(rows)
        known.revision = revision
    return known


def _survey(
    known: AnswerCache, design: Design, initial: NDArray[np.int64], population: int | None
) -> Survey:
    # Sites are numbered by name, not by the order in which this process happened to meet them.
    met = list(known.site_codes)
    names = sorted(met[code] for code in np.flatnonzero(np.bincount(known.sites)))
    places = {name: place for place, name in enumerate(names)}
    return Survey(
        revision=known.revision,
        design=design,
        ids=list(known.ids),
        sites=np.array([places.get(name, -1) for name in met])[known.sites],
        site_names=names,
        keys=known.keys.copy(),
        answers=known.answers.copy(),
        initial=initial,
        ineligible=known.ineligible.copy(),
        _reports=known.reports.copy(),
        _leads_to=known.leads_to.copy(),
        population=population,
    )
