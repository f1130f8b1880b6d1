"""Every model of how something spreads. Light to import: nothing here is compiled."""

from dataclasses import dataclass, replace
from numbers import Real

from solver.checks import whole_number
from solver.errors import InputError
from solver.wording import gettext_noop


@dataclass(frozen=True)
class Thresholds:
    """A person adopts once ⌈N(mean, deviation)⌉ contacts have, at least one, within `steps`."""

    mean: float = 2
    deviation: float = 0.5
    steps: int = 4


@dataclass(frozen=True)
class Model:
    name: str
    title: str
    #: The function of `solver.diffusion.kernels` that simulates it.
    kernel: str
    #: Each tie passes it on, or not, whatever the other ties do.
    independent: bool = False
    #: A person's ties have weights that add up to at most 1.
    additive: bool = False
    #: Where people count their adopting contacts. Ties then have no p.
    thresholds: Thresholds | None = None

    @property
    def takes_p(self) -> bool:
        return self.thresholds is None

    @property
    def sampled(self) -> bool:
        """Whether it has reverse-reachable sets, on which every published method here rests."""
        return self.thresholds is None


CASCADE = Model("ic", "Independent cascade", "independent_cascades", independent=True)
LINEAR = Model("lt", "Linear threshold", "threshold_cascades", additive=True)
THRESHOLD = Model("threshold", "Reinforcement", "reinforced_cascades", thresholds=Thresholds())
MODELS = {model.name: model for model in (CASCADE, LINEAR, THRESHOLD)}
DEFAULT_MODEL = CASCADE.name
_CALLERS_OWN = Model("", "The caller's triggering distribution", "")
_MOST_STEPS = 50


def threshold_model(mean: float = 2, deviation: float = 0.5, steps: int = 4) -> Model:
    """Spread that needs reinforcement, with other settings than those of "threshold"."""
    for value, words, most in (
        (mean, gettext_noop("The thresholds' mean must be from 0 to {most}, not {value!r}."), 6),
        (
            deviation,
            gettext_noop("The thresholds' deviation must be from 0 to {most}, not {value!r}."),
            2,
        ),
    ):
        if not isinstance(value, Real) or not 0 <= float(value) <= most:
            raise InputError(words.format(most=most, value=value))
    if whole_number(steps, gettext_noop("The number of steps")) > _MOST_STEPS:
        raise InputError(
            gettext_noop("The number of steps can be at most {most_steps}.").format(
                most_steps=_MOST_STEPS
            )
        )
    return replace(THRESHOLD, thresholds=Thresholds(mean, deviation, steps))


def model_of(model: object) -> Model:
    """The entry for what a caller gave as `model`: a name, an entry or a triggering function."""
    if isinstance(model, Model):
        return model
    if callable(model):
        return _CALLERS_OWN
    if not isinstance(model, str) or model not in MODELS:
        raise InputError(f"The model must be {' or '.join(map(repr, MODELS))}, not {model!r}.")
    return MODELS[model]
