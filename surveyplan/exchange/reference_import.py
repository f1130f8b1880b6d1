"""A network file as a study's reference network."""

from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils.translation import gettext
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.exchange.pending import PREVIEW_ROWS, Pending
from surveyplan.files import RosterRow, Source
from surveyplan.files.advice import Advice, Choice, as_advice
from surveyplan.files.networks import read_ties, refuse_strangers
from surveyplan.files.options import Options
from surveyplan.files.ties import Ties, build_network
from surveyplan.models import Study
from surveyplan.studies.reference import current_reference, set_reference
from surveyplan.studies.roster import import_roster

DIRECTIONS = {
    "mutual": "Both ways",
    "forward": "The first person influences the second",
    "backward": "The second person, or the one named, influences the first",
}


def prepare_reference(
    study: Study,
    source: Source,
    *,
    direction: str | None = None,
    weight: str | None = None,
    allow_unknown: bool = False,
    **options: Any,
) -> Pending:
    """With `allow_unknown`, people who are not on the roster join it."""
    chosen = Options(**options)
    ties = read_ties(source, chosen, weight)
    on_roster = chosen.roster_ids
    if not allow_unknown:
        adding = Choice(gettext("Or have such people added"), allow_unknown=True)
        refuse_strangers(ties, on_roster, "the roster", adding)
    direction = direction or _usual_direction(study, ties)
    directed = None if direction is None else direction != "mutual"
    if chosen.reverse and not (ties.directed if directed is None else directed):
        raise InputError(
            _(
                "%(file)s: ties are read as mutual, so there is nothing to turn round "
                "(--reverse). Leave that out, or say which way they run (--direction "
                "backward)."
            )
            % {"file": ties.name}
        )
    network = build_network(ties, directed, (direction == "backward") != chosen.reverse)
    if not network.tie_count:
        raise InputError(_("%(file)s holds no ties.") % {"file": ties.name})
    new = [RosterRow(label, "", "", {}) for label in network.labels if label not in on_roster]
    counts = {"people": network.n, "ties": network.tie_count, "added": len(new)}
    warnings = list(map(_with_direction, ties.warnings))
    if current := current_reference(study):
        warnings.append(
            gettext("New analyses will use this network in place of “%(value)s”.")
            % {"value": current.name}
        )

    def store(by: User | None) -> dict[str, int]:
        with transaction.atomic():
            if new:
                import_roster(study, new, by)
            return counts | {"ties": set_reference(study, network, ties.name, by).tie_count}

    word = _("influences") if network.directed else _("is tied to")
    sources, targets = (network.labels_of(ends[:PREVIEW_ROWS]) for ends in network.ties())
    rows = [[source, word, target] for source, target in zip(sources, targets, strict=True)]
    header = [_("Person"), _("Tie"), _("Person")]
    if (weights := network.tie_weights()) is not None:
        header.append(_("Strength of the tie"))
        rows = [[*row, f"{value:g}"] for row, value in zip(rows, weights, strict=False)]
    return Pending(ties.layout, ties.columns, ties.accounts, warnings, counts, header, rows, store)


def _with_direction(warning: str) -> str:
    """An import has one option, `direction`, where other commands have two flags."""
    advice = as_advice(warning)
    for option, direction in (("directed", "forward"), ("reverse", "backward")):
        if advice.choices and option in advice.choices[0].options:
            return Advice(advice.text, Choice(advice.choices[0].label, direction=direction))
    return warning


def _usual_direction(study: Study, ties: Ties) -> str | None:
    """In a study of influencers, ties have a direction unless the file says that they have none."""
    if study.ties != Study.Ties.INFLUENCER or ties.directed is not None:
        return None
    if ties.nominations:
        return "backward"
    ties.warnings.append(
        Advice(
            gettext("The first person of each tie is read as influencing the second."),
            Choice(
                gettext("If the first named the second, turn the ties round"), direction="backward"
            ),
        )
    )
    return "forward"
