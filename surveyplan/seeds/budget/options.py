"""What the planner asks, on its page, in the API and in `surveyplan rehearse`."""

from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from surveyplan.seeds.options import K, P, Setting

BUDGET = [Setting("interviews", "count", _("Interviews you can afford"), required=True), K]
SPREAD = [
    replace(P, title=_("Best guess at p")),
    Setting("p_low", "chance", _("Lowest likely p")),
    Setting(
        "p_high", "chance", _("Highest likely p"), _("The plan allows any analysis up to this.")
    ),
]
NETWORK = [
    Setting(
        "contacts", "amount", _("Contacts a person, roughly"), _("In villages, 5 to 10 is common.")
    ),
    Setting(
        "file",
        "file",
        _("Or a similar or pilot network"),
        _("A list of ties, as CSV, Excel or a graph file. Its ids are not kept."),
    ),
]
TEAM = [
    Setting("enumerators", "count", _("Enumerators"), initial=4),
    Setting("visits_a_day", "count", _("Visits each can make in a day"), initial=8),
    Setting("non_response", "share", _("Share who will not respond"), initial=10),
]
COSTS = [
    Setting("cost_interview", "amount", _("Cost of an interview")),
    Setting(
        "cost_round", "amount", _("Cost of a round"), _("Any fixed cost of each round of tracing.")
    ),
    Setting("cost_seed", "amount", _("Cost of a seed")),
    Setting(
        "value_adopter", "amount", _("Value of reaching one person"), _("In the same currency.")
    ),
]
SETTINGS = [*BUDGET, *SPREAD, *NETWORK, *TEAM, *COSTS]
