"""The budget planner's form, in the planner's own words."""

from typing import Any

from django import forms

_MOST = 10**9


def _count(label: str, help_text: str = "", **options: Any) -> forms.IntegerField:
    return forms.IntegerField(
        label=label, help_text=help_text, min_value=1, max_value=_MOST, **options
    )


def _amount(label: str, help_text: str = "", **options: Any) -> forms.FloatField:
    options = {"min_value": 0, "required": False, **options}
    return forms.FloatField(label=label, help_text=help_text, **options)


class ProposalForm(forms.Form):
    interviews = _count("Interviews you can afford")
    k = _count("Seeds", "How many people the programme can give the intervention to.")

    p = _amount(
        "Best guess at p",
        "0.1 means that someone who has it passes it to one contact in ten.",
        required=True,
        max_value=1,
        initial=0.1,
    )
    p_low = _amount("Lowest likely p", max_value=1)
    p_high = _amount(
        "Highest likely p", "The plan will allow any analysis up to this.", max_value=1
    )

    contacts = _amount("Contacts a person, roughly", "In villages, 5 to 10 is common.")
    file = forms.FileField(
        label="Or a similar or pilot network",
        required=False,
        help_text="A list of ties, as CSV, Excel or a graph file. Its ids are not kept.",
    )

    enumerators = _count("Enumerators", initial=4)
    visits_a_day = _count("Visits each can make in a day", initial=8)
    non_response = _amount("People who will not respond, in %", max_value=90, initial=10)

    cost_interview = _amount("Cost of an interview")
    cost_round = _amount("Cost of a round", "Any fixed cost of each round of tracing.")
    cost_seed = _amount("Cost of a seed")
    value_adopter = _amount("Value of reaching one person", "In the same currency.")

    def clean_non_response(self) -> float:
        return (self.cleaned_data["non_response"] or 0) / 100

    def sections(self) -> list[tuple[str, list[forms.BoundField]]]:
        names = {
            "Your budget": "interviews k",
            "How readily it spreads": "p p_low p_high",
            "The network": "contacts file",
            "The team": "enumerators visits_a_day non_response",
            "Is a survey worth it? (optional)": "cost_interview cost_round cost_seed value_adopter",
        }
        return [(title, [self[name] for name in some.split()]) for title, some in names.items()]
