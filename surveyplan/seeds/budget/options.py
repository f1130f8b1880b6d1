"""What the planner asks, on its page, in the API and in `surveyplan rehearse`."""

from dataclasses import replace

from django.utils.translation import gettext_lazy as _

from solver.planning.brief import DEFAULT_WAY
from surveyplan.seeds.options import P_RANGE, SURVEY_MODEL, K, P, Setting

TYPICAL, GIVEN, COMPLETE = "typical", "given", "complete"

BUDGET = [Setting("interviews", "count", _("Interviews you can afford"), required=True), K]
POPULATION = Setting(
    "population",
    "count",
    _("Roughly how many people are there in all?"),
    _("The survey then starts from the people on the roster, and grows as others are named."),
)
WAY = Setting(
    "way",
    "radio",
    _("How will the team work?"),
    initial=DEFAULT_WAY,
    choices={
        "rolling": _("With phones that have a signal: each site goes at its own pace"),
        "offline": _("With phones and no signal: one visit to each site"),
        "two_visits": _("With ODK Collect or paper: two visits to each site"),
        "waves": _("In waves, each of which waits for the whole study"),
    },
)
TEAM = [
    WAY,
    Setting("enumerators", "count", _("Enumerators"), initial=4),
    Setting("visits_a_day", "count", _("Visits each can make in a day"), initial=8),
    Setting("non_response", "share", _("Share who will not respond"), initial=10),
]
CHANCES = [P, replace(P_RANGE[0], initial=0.05), replace(P_RANGE[1], initial=0.2)]
CONTACTS = Setting(
    "contacts",
    "amount",
    _("Contacts a person, roughly"),
    _("Those they would name, and those who would name them. In villages, 5 to 10 is common."),
)
FILE = Setting(
    "file",
    "file",
    _("Or a file from a pilot or a similar place"),
    _("A list of ties, as CSV, Excel or a graph file. Its ids are not kept."),
)
ANSWERS = Setting(
    "answers",
    "radio",
    _("What will people answer?"),
    initial=TYPICAL,
    choices={
        TYPICAL: _("A few names each, mostly not returned, as in real surveys"),
        GIVEN: _("Just what the file says: its first person named its second"),
        COMPLETE: _("Every one of their contacts, which is the best case"),
    },
)
COSTS = [
    Setting("cost_interview", "amount", _("Cost of an interview")),
    Setting("cost_seed", "amount", _("Cost of a seed")),
    Setting(
        "value_adopter", "amount", _("Value of reaching one person"), _("In the same currency.")
    ),
]
COST_ROUND = Setting(
    "cost_round", "amount", _("Cost of a round"), _("Any fixed cost of each round of PROBE.")
)
SETTINGS = [
    *BUDGET,
    POPULATION,
    *TEAM,
    SURVEY_MODEL,
    *CHANCES,
    CONTACTS,
    FILE,
    ANSWERS,
    *COSTS,
    COST_ROUND,
]
