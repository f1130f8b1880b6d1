"""What a run can be asked. Form fields, API fields and flags are all made from one `Setting`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from django.utils.translation import gettext_lazy as _

from solver.algorithms.options import OPTIONS
from solver.diffusion.catalogue import CASCADE, DEFAULT_MODEL, LINEAR, THRESHOLD


@dataclass(frozen=True)
class Setting:
    name: str
    #: A kind of the solver's options, or "share" (typed as a percentage), "text", "file",
    #: "choice", or "radio" for a choice that needs explaining.
    kind: str
    title: Any
    help: Any = ""
    required: bool = False
    #: What a form shows at first.
    initial: Any = None
    #: The bounds of a count.
    least: int = 1
    most: int = 2**31 - 1
    choices: Mapping[str, Any] | None = None

    @property
    def words(self) -> str:
        choices = (f"{name}: {words}." for name, words in (self.choices or {}).items())
        title = str(self.title) + ("" if str(self.title).endswith("?") else ".")
        return " ".join([title, str(self.help), *choices]).strip()


K = Setting(
    "k",
    "count",
    _("Seeds"),
    _("How many people can get the programme first."),
    required=True,
)
P = Setting(
    "p",
    "chance",
    _("Chance of passing it on"),
    _("Your best guess. 0.1 means that someone who has it passes it to one contact in ten."),
    initial=0.1,
)
P_RANGE = [
    Setting("p_low", "chance", _("Lowest that it could be"), _("Nobody knows it exactly.")),
    Setting("p_high", "chance", _("Highest that it could be")),
]
_SPREADS = {
    CASCADE.name: _("One contact can be enough, as with news or a free sample"),
    THRESHOLD.name: _("People need to see about two contacts do it first, as with a new habit"),
    LINEAR.name: _("Each contact adds a little influence (the linear threshold model)"),
}
MODEL = Setting("model", "radio", _("How does it spread?"), initial=DEFAULT_MODEL, choices=_SPREADS)
#: Answers hold no weights for the ties, which the linear model needs.
SURVEY_MODELS = [name for name in _SPREADS if name != LINEAR.name]
SURVEY_MODEL = replace(MODEL, choices={name: _SPREADS[name] for name in SURVEY_MODELS})
RANDOM_SEED = Setting(
    "seed",
    "count",
    _("Random seed"),
    _("The same one gives the same answer."),
    least=0,
    most=2**63 - 1,
)
#: The options of the solver's methods that can be typed or sent.
METHOD_OPTIONS = {
    name: Setting(name, option.kind, option.title, option.help)
    for name, option in OPTIONS.items()
    if option.kind != "function"
}

_FLAGS: dict[str, dict[str, Any]] = {
    "count": {"type": int, "metavar": "N"},
    "flag": {"action": "store_true", "default": None},
    "choice": {"type": str.lower},
    "radio": {"type": str.lower},
    "text": {},
    **{kind: {"type": float, "metavar": "X"} for kind in ("fraction", "chance", "share", "amount")},
    **{kind: {"metavar": "FILE"} for kind in ("costs", "cascades", "file")},
}


def add_flags(group: Any, settings: Iterable[Setting]) -> None:
    """A list of people has two flags: --NAME for a few ids, and --NAME-file for many."""
    for setting in settings:
        flag, words = f"--{setting.name.replace('_', '-')}", setting.words.replace("%", "%%")
        if setting.kind == "people":
            group.add_argument(flag, metavar="A,B,C", action="append", help=words)
            group.add_argument(f"{flag}-file", metavar="FILE", help="The same, from a column id.")
        else:
            more = {"choices": list(setting.choices)} if setting.choices else {}
            group.add_argument(
                flag, help=words, required=setting.required, **_FLAGS[setting.kind], **more
            )
