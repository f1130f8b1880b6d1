"""The form for one method, made from its entry in the solver's table."""

from typing import Any

from django import forms

from solver.algorithms.catalogue import Method
from solver.algorithms.options import OPTIONS, Option
from solver.errors import InputError
from surveyplan.models.seeding import SeedingRun
from surveyplan.seeds.from_network.service import FILE_OPTIONS, MOST_SAMPLES
from surveyplan.seeds.from_survey.service import LARGEST_SEED
from surveyplan.seeds.inputs import split_ids

_MOST = 10**9
_FILE_HELP = {
    "costs": "A CSV or Excel file with the columns id and cost.",
    "cascades": "A CSV or Excel file with the columns cascade and id: a row for each person "
    "reached, the first one included. With a file, no ties or p are used.",
}
_ABOUT_TIES = ("ties", "p", "model", "epsilon", "samples")
_FINE = ("epsilon", "samples", "failure", "k_lower", "relax", "split", "seed")


class RunForm(forms.Form):
    k = forms.IntegerField(
        label="Seeds",
        min_value=1,
        max_value=_MOST,
        help_text="How many people the programme can give the intervention to.",
    )
    model = forms.ChoiceField(
        label="How it spreads",
        choices=[
            ("ic", "Independent cascade"),
            ("lt", "Linear threshold"),
        ],
        help_text="In a cascade, each contact gets one try at a person. With a threshold, "
        "their influence adds up.",
    )
    ties = forms.ChoiceField(
        label="How strong a tie is",
        choices=[
            ("same", "The same for every tie: p"),
            ("wc", "1 ÷ the person's number of contacts"),
            ("weights", "The tie's own weight in the network"),
        ],
    )
    p = forms.FloatField(
        label="Chance of passing it on (p)",
        required=False,
        min_value=0,
        max_value=1,
        help_text="0.1 means that someone who has it passes it to one contact in ten.",
    )
    epsilon = forms.FloatField(
        label="Error allowed (ε)",
        required=False,
        help_text="Between 0 and 1. Smaller takes longer and is more exact.",
    )
    samples = forms.IntegerField(
        label="Samples",
        required=False,
        min_value=1,
        max_value=MOST_SAMPLES,
        help_text="Fixes the effort, in place of the method's own rule.",
    )
    seed = forms.IntegerField(
        label="Random seed",
        required=False,
        min_value=0,
        max_value=LARGEST_SEED,
        help_text="The same one gives the same answer (default 0).",
    )

    def __init__(self, method: Method, *args: Any, has_ties: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.method = method
        for name in method.options:
            if field := _field(OPTIONS[name]):
                self.fields[name] = field
        if method.model:
            del self.fields["model"]
        if not method.takes_epsilon:
            del self.fields["epsilon"]
        if "seeds" in self.fields:
            self.fields["k"].required = False
            self.fields["k"].help_text = "Only needed if you list none."
            self.order_fields(["seeds"])
        if "budget" in self.fields or "target" in self.fields:
            self.fields["k"].label = "Most seeds"
        if "cascades" in self.fields and not has_ties:
            self.fields["cascades"].required = True
            for name in _ABOUT_TIES:
                del self.fields[name]

    @property
    def main_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name not in _FINE]

    @property
    def fine_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in _FINE if name in self.fields]

    @property
    def fine_is_used(self) -> bool:
        return any(field.errors or field.value() for field in self.fine_fields)

    def clean_seeds(self) -> list[str] | None:
        try:
            return split_ids(self.cleaned_data["seeds"]) or None
        except InputError as error:
            raise forms.ValidationError(str(error)) from error

    def arguments(self) -> dict[str, Any]:
        """What `start_run` takes."""
        given = dict(self.cleaned_data)
        if (ties := given.pop("ties", "same")) != "same":
            given["p"] = ties
        if given.get("seeds"):
            given["k"] = None
        uploads = {name: given.pop(name, None) for name in FILE_OPTIONS}
        files = {name: (file.name, file.read()) for name, file in uploads.items() if file}
        return given | {"method": self.method.name, "files": files}


def _field(option: Option) -> forms.Field | None:
    words: dict[str, Any] = {"label": option.title, "help_text": option.help, "required": False}
    match option.kind:
        case "count":
            return forms.IntegerField(min_value=1, max_value=_MOST, **words)
        case "fraction" | "chance":
            return forms.FloatField(min_value=0, max_value=1, **words)
        case "amount":
            return forms.FloatField(min_value=0, **words)
        case "flag":
            return forms.BooleanField(**words)
        case "people":
            return forms.CharField(widget=forms.Textarea(attrs={"rows": 2}), **words)
        case "costs" | "cascades":
            words["help_text"] += " " + _FILE_HELP[option.kind]
            return forms.FileField(**words)
    return None


def starting_values(method: Method, last: SeedingRun | None, *, whole: bool) -> dict[str, Any]:
    """The last run's k, p and model, so that methods are easy to compare; with `whole`, all."""
    values: dict[str, Any] = {"k": 10, "p": 0.1, "ties": "same", "model": "ic"}
    if last is not None:
        p = last.settings["p"]
        values |= last.settings | last.constraints if whole else {"model": last.settings["model"]}
        values |= {"k": last.k, "p": p if isinstance(p, int | float) else 0.1}
        values["ties"] = p if isinstance(p, str) else "same"
    for name in ("seeds", "excluded", "already_seeded"):
        values[name] = "\n".join(values.get(name, ()))
    if method.model == "lt" and not whole:
        values["ties"] = "wc"
    return values
