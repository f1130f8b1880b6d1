"""What the method costs in the field: interviews that prove unneeded, and the server's time."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks.surveys.cases import Table, load
from benchmarks.surveys.runs import Bench
from solver import Network
from solver.planning.synthetic import network_from_contacts
from solver.survey import (
    Answers,
    Design,
    ExtraWave,
    Plan,
    draw_order,
    person_keys,
    plan_for_budget,
    probe,
    simulate_survey,
    wave_members,
)
from solver.survey.simulation import Respondents

CAPPED = [
    ("karnataka_ind_v01", 60, Design(2, 0.1, 3)),
    ("karnataka_ind_v01", 20, Design(5, 0.15, 6)),
    ("karnataka_ind_v01", 60, Design(5, 0.15, 6)),
    ("karnataka_ind_v01", 10, Design(5, 0.15, 20)),
    ("uganda_friendship", 60, Design(5, 0.15, 6)),
    ("uganda_friendship", 10, Design(3, 0.15, 50)),
    ("ego_facebook", 40, Design(5, 0.02, 10)),
    ("karnataka_hh", 100, Design(5, 0.15, 6)),
    ("karnataka_ind_v01", 20, Design(3, 0.15, 3, "influencer")),
]
SURVEYS = 10


def unneeded(bench: Bench) -> Table:
    folder, seed = bench.data / "networks", bench.seed
    yield [
        *("Network", "Initial nodes", "Rounds, p′, cap", "Interviews"),
        *("Unneeded", "With nobody held back", "Waves", "With nobody held back"),
    ]
    for name, initial, design in CAPPED:
        network, numbers = load(folder, name), range(seed, seed + SURVEYS)
        wasted: list[str] = []
        waves: list[str] = []
        for holding in (False, True):
            run = partial(_run, network, initial, design, holding)
            interviews, used, _ = np.mean([run(number, singly=True) for number in numbers], axis=0)
            wasted.insert(0, f"{1 - used / interviews:.1%}")
            waves.insert(0, f"{np.mean([run(number, singly=False)[2] for number in numbers]):.0f}")
        settings = f"{design.rounds}, {design.probe_probability}, {design.cap}"
        settings += ", influencer" * design.directed
        yield [f"`{name}`", str(initial), settings, f"{interviews:.0f}", *wasted, *waves]


def _run(
    network: Network, initial: int, design: Design, holding: bool, seed: int, *, singly: bool
) -> tuple[int, int, int]:
    """Interviews done, interviews used, and steps. No assignment is ever taken back.

    `singly` has one report arrive at a time, at random. Otherwise all open ones arrive together.
    """
    keys, start = person_keys(seed, network.labels), draw_order(seed, network.labels)[:initial]
    respondents, answers = Respondents(network, keys, design), Answers(network.n)
    random, assigned, steps = np.random.default_rng(seed), np.zeros(network.n, np.bool_), 0
    while True:
        sketch = probe(design, keys, start, answers)
        assigned[sketch.needed] = True
        assigned[sketch.waiting] |= not holding
        due = np.flatnonzero(assigned & ~answers.answered)
        if not len(due):
            return int(assigned.sum()), len(sketch.used), steps
        respondents.interview(random.choice(due, 1) if singly else due, answers)
        steps += 1


def speed(bench: Bench) -> Table:
    """Processor time on one thread, for synthetic villages of 200 with 10 contacts a person."""
    columns = [_steps(people, bench.seed) for people in (5000, 100_000)]
    yield ["Step", "5,000 people", "100,000 people"]
    for step in columns[0]:
        yield [step, *(f"{_milliseconds(column[step]):.0f} ms" for column in columns)]


def _steps(people: int, seed: int) -> dict[str, Callable[[], object]]:
    sites = np.arange(people) // 200
    network = network_from_contacts(sites, 10, seed=seed)
    plan = plan_for_budget(people, 10, people // 10, 20, 0.1)
    survey = simulate_survey(network, plan, seed=seed)
    census = simulate_survey(network, Plan(people, Design(1, 0.1)), seed=seed)
    design, keys, answers = plan.design, survey.keys, survey.answers
    fifth = census.initial[: people // 5]
    wave = ExtraWave("fresh_leads", people // 100)
    return {
        "Replay: everyone answered, a fifth initial, 5 rounds, p′ 0.15, cap 6": partial(
            probe, Design(5, 0.15, 6), keys, fifth, census.answers
        ),
        "The same with no cap": partial(probe, Design(5, 0.15), keys, fifth, census.answers),
        "Draw a wave of fresh leads": partial(
            wave_members, wave, design, keys, answers, None, answers.answered
        ),
        "Simulate a 10% survey": partial(simulate_survey, network, plan),
    }


def _milliseconds(step: Callable[[], object]) -> float:
    times = []
    for _ in range(5):
        start = time.thread_time()
        step()
        times.append(time.thread_time() - start)
    return 1000 * min(times)
