"""Every model of how something spreads. Light to import: nothing here is compiled."""

from dataclasses import dataclass

from solver.errors import InputError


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


CASCADE = Model("ic", "Independent cascade", "independent_cascades", independent=True)
LINEAR = Model("lt", "Linear threshold", "threshold_cascades", additive=True)
MODELS = {model.name: model for model in (CASCADE, LINEAR)}
DEFAULT_MODEL = CASCADE.name
_CALLERS_OWN = Model("", "The caller's triggering distribution", "")


def model_of(model: object) -> Model:
    """The entry for what a caller gave as `model`: a name, or a triggering function."""
    if callable(model):
        return _CALLERS_OWN
    if not isinstance(model, str) or model not in MODELS:
        raise InputError(f"The model must be {' or '.join(map(repr, MODELS))}, not {model!r}.")
    return MODELS[model]
