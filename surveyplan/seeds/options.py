"""What a run can be asked. Form fields, API fields and flags are all made from one `Setting`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext_lazy as _

from solver.algorithms.options import OPTIONS
from solver.diffusion.catalogue import MODELS


@dataclass(frozen=True)
class Setting:
    name: str
    #: A kind of the solver's options, or "share" (typed as a percentage), "text", "choice", "file".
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
        return f"{self.title}. {self.help}".strip()


K = Setting(
    "k",
    "count",
    _("Seeds"),
    _("How many people the programme can give the intervention to."),
    required=True,
)
P = Setting(
    "p",
    "chance",
    _("Chance of passing it on (p)"),
    _("0.1 means that someone who has it passes it to one contact in ten."),
    required=True,
    initial=0.1,
)
MODEL = Setting(
    "model",
    "choice",
    _("How it spreads"),
    _("In a cascade, each contact gets one try at a person. With a threshold, influence adds up."),
    choices={name: model.title for name, model in MODELS.items()},
)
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
