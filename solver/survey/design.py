"""What a plan fixes before fieldwork, and what the paper's theorem would ask of it."""

import math
from dataclasses import dataclass

from solver.checks import whole_number
from solver.errors import InputError
from solver.wording import gettext_noop

TIES = ("mutual", "influencer")
MODES = ("names", "coins")


@dataclass(frozen=True)
class Design:
    """PROBE's settings: `rounds` is the paper's T, `probe_probability` p′ and `cap` τ."""

    rounds: int
    probe_probability: float
    cap: int | None = None
    ties: str = "mutual"
    mode: str = "names"

    def __post_init__(self) -> None:
        whole_number(self.rounds, gettext_noop("The number of rounds"))
        if not 0 < self.probe_probability <= 1:
            raise InputError(gettext_noop("The probe probability must be above 0 and at most 1."))
        if self.cap is not None:
            whole_number(self.cap, gettext_noop("The cap"))
        if self.ties not in TIES:
            raise InputError(f"Ties are 'mutual' or 'influencer', not {self.ties!r}.")
        if self.mode not in MODES:
            raise InputError(f"The interview mode is 'names' or 'coins', not {self.mode!r}.")

    @property
    def directed(self) -> bool:
        return self.ties == "influencer"

    @property
    def traces(self) -> bool:
        """False under a cap so low that PROBE interviews only the initial nodes."""
        return self.cap is None or self.cap > lowest_cap(self.ties)


def lowest_cap(ties: str) -> int:
    """The cap under which the contacts of initial nodes enter the sketch, but are not asked."""
    return 1 if ties == "influencer" else 2


@dataclass(frozen=True)
class TheoremParameters:
    """What Algorithm 4 asks for. `initial_share` is ρ; above 1, no survey can supply it."""

    initial_share: float
    initial_nodes: int
    rounds: int
    cap: int
    least_people: int
    feasible: bool

    def met_by(self, initial_nodes: int, design: Design) -> bool:
        """Whether a plan carries the guarantee of (1 − 1/e) OPT − εn."""
        return (
            self.feasible
            and initial_nodes >= self.initial_nodes
            and design.rounds >= self.rounds
            and (design.cap is None or design.cap >= self.cap)
        )


def theorem_parameters(n: int, k: int, epsilon: float) -> TheoremParameters:
    """Algorithm 4 of Eckles et al. for `n` people, `k` seeds and a loss of `epsilon` (ε′) × n."""
    check_seed_count(k, n)
    if not 0 < epsilon <= 1:
        raise InputError(gettext_noop("Epsilon must be above 0 and at most 1."))
    step, log_n = epsilon / 7, math.log(n)
    delta = 2 * log_n
    share = (2 + step) * (delta * k * log_n + math.log(2)) / (2 * step**2 * n)
    least_people = math.ceil((30 / epsilon) ** 2)
    return TheoremParameters(
        initial_share=share,
        initial_nodes=math.ceil(share * n),
        rounds=math.ceil(3 * (delta + math.log(2)) * (k + 1) * log_n / step**2),
        cap=math.ceil(n * math.log(1 / step) / (step * k)),
        least_people=least_people,
        feasible=share <= 1 and n >= least_people,
    )


def check_seed_count(k: int, people: int) -> None:
    if whole_number(k, gettext_noop("k, the number of seeds,")) > people:
        raise InputError(
            gettext_noop("The number of seeds must be from 1 to {people:,}, not {k:,}.").format(
                people=people, k=k
            )
        )
