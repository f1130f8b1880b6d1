"""A stored proposal in sentences, in the reader's language."""

from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from surveyplan.templatetags.figures import percent, whole

Summary = dict[str, Any]

NOT_EVERYONE = gettext_lazy(
    "If the roster is not everyone, say roughly how many people there are in all."
)


def words_on(summary: Summary) -> dict[str, str]:
    return {
        "basis": _basis(summary),
        "caution": _caution(summary),
        "waves": _steps(summary),
        "reach": _shares(summary) if is_made_up(summary) else _reach(summary),
        "theorem": _theorem(summary),
        "value": _value(summary["value"]) if summary["value"] else "",
        "no_list": _no_list() if summary.get("at_hand") else "",
    }


def option_name(method: str, interviews: int) -> str:
    names = {"random": _("No survey"), "one_hop": _("Ask for a contact")}
    words = ngettext("%(count)s interview", "%(count)s interviews", interviews)
    return names.get(method, words % {"count": whole(interviews)})


def is_made_up(summary: Summary) -> bool:
    """On a made-up network the shares hold roughly, but the number of people reached does not."""
    return "synthetic" in summary.get("rehearsed_on", {}).get("basis", "")


def share_of_best(summary: Summary, reach: float) -> float:
    return reach / summary["reach"]["full_information"]["mean"]


def _caution(summary: Summary) -> str:
    if not is_made_up(summary):
        return ""
    return _(
        "The network was made up, so the number reached, and any sum of money built on it, can be "
        "wrong by a factor of two. Use it only to compare the choices."
    )


def _basis(summary: Summary) -> str:
    if "rehearsed_on" not in summary:
        return summary["words"]["basis"]
    tried = summary["rehearsed_on"]
    network = {
        "own": _("Rehearsed on the roster's own network."),
        "known": _("Rehearsed on a network of %(people)s people."),
        "similar": _("Rehearsed on a similar network of %(people)s people."),
        "synthetic": _(
            "Rehearsed on a synthetic network in which people have %(contacts)s contacts on "
            "average, all in their own site."
        ),
        "synthetic like": _(
            "Rehearsed on a synthetic network of your size and sites, modelled on a network of "
            "%(people)s people."
        ),
    }[tried["basis"]] % {"people": whole(tried["like"]), "contacts": f"{tried['like']:g}"}
    answers = {
        "typical": _("People gave a few names each, as they do in real surveys."),
        "given": _("People gave just the names that they gave in your file."),
        "complete": _("People named every one of their contacts."),
    }
    return f"{network} {answers[tried['answers']]}"


def _steps(summary: Summary) -> str:
    plan = summary["plan"]
    start = (
        _("Start with %(start)s of the people at hand.")
        if summary.get("at_hand")
        else _("Start with %(start)s people drawn at random.")
    )
    then = {
        "rolling": _(
            "Then each site interviews the people who are named most, as its answers come in. "
            "No site waits for another."
        ),
        "offline": _(
            "Each phone syncs once, and then picks the next person from the names that it has "
            "heard. No signal is needed."
        ),
        "two_visits": _("On a second visit, each site interviews the people who were named most."),
        "waves": _(
            "Then interview people who were named, in waves. Each wave waits until the one before "
            "is done everywhere."
        ),
    }[plan.get("way", "waves")]
    counts = {"start": whole(plan["initial_nodes"]), "limit": whole(plan["interview_limit"])}
    return " ".join([start, then, _("Stop at %(limit)s interviews.")]) % counts


def _no_list() -> str:
    return _(
        "Without a list of everyone, the survey cannot start from people drawn at random. It finds "
        "only the circles that your first people lead to, and can give only a minimum for the "
        "reach. Start from people who are as different as you can find: the rehearsal assumes that "
        "they do not know each other."
    )


def _shares(summary: Summary) -> str:
    words = _(
        "Seeds from this survey should reach about %(recommended)s of what they could if every "
        "contact were known, against %(random)s for seeds picked at random. How many people that "
        "is can be forecast only from the survey's answers."
    )
    reach = summary["reach"]
    return words % {name: percent(share_of_best(summary, reach[name]["mean"])) for name in reach}


def _reach(summary: Summary) -> str:
    k, match = summary["k"], summary["random_seeds_to_match"]
    figures = {name: whole(reach["mean"]) for name, reach in summary["reach"].items()}
    words = ngettext(
        "With this survey, expect %(k)s seed to reach about %(recommended)s people, against "
        "%(random)s for a seed picked at random.",
        "With this survey, expect %(k)s seeds to reach about %(recommended)s people, against "
        "%(random)s for seeds picked at random.",
        k,
    )
    if match <= k:
        rest = _("Random seeds do as well, so the survey adds nothing.")
    elif match >= 100 * k:
        rest = _("With no survey, reaching as many would take at least %(match)s random seeds.")
    else:
        rest = _("With no survey, reaching as many would take %(match)s random seeds.")
    return f"{words} {rest}" % (figures | {"k": whole(k), "match": whole(match)})


def _theorem(summary: Summary) -> str:
    theorem = summary["theorem"]
    if theorem["met"]:
        return _("This plan meets the conditions of the theorem of Eckles et al.")
    needs = theorem["needs"]
    words = [
        _(
            "This plan does not meet the conditions of the theorem of Eckles et al., so its "
            "figures rest on rehearsal and not on proof. Even to allow an error of %(loss)s of the "
            "population, the theorem asks for %(initial)s initial nodes and %(rounds)s rounds."
        ),
        _("That is at least %(interviews)s interviews and %(days)s days.")
        if needs["initial_nodes"] <= summary["people"]
        else _(
            "No survey of %(people)s people can meet it. The nearest is to interview "
            "%(interviews)s of them, which would take %(days)s days."
        ),
        *([_("It would cost %(cost)s.")] if theorem["cost"] else []),
    ]
    figures = {
        "initial": needs["initial_nodes"],
        "rounds": needs["rounds"],
        "people": summary["people"],
        **{name: theorem[name] or 0 for name in ("interviews", "days", "cost")},
    }
    shown = {name: whole(figure) for name, figure in figures.items()}
    return " ".join(words) % (shown | {"loss": percent(theorem["loss"])})


def _value(value: dict[str, Any]) -> str:
    best, asked, options = value["best"], value["asked"], value["options"]
    if best["net"] <= 0:
        return _("At these costs nothing pays: every choice costs more than its reach is worth.")
    words = [
        {
            "random": _("The best choice is no survey, and random people as seeds: %(k)s."),
            "one_hop": _(
                "The best choice is no survey, and contacts of random people as seeds: %(k)s."
            ),
            "survey": _("The best choice is a survey of %(interviews)s interviews. Seeds: %(k)s."),
        }[best["method"]],
        _("Its net benefit is %(net)s.")
        if best == asked
        else _("Its net benefit is %(net)s, against %(asked)s for the plan you asked about."),
    ]
    if best["k"] == len(options[0]["reach"]):
        words.append(_("No more seeds than that were weighed, and more may pay."))
    if best["interviews"] == options[-1]["interviews"] > asked["interviews"]:
        words.append(_("No larger survey was weighed."))
    figures = {name: whole(best[name]) for name in ("k", "interviews", "net")}
    return " ".join(words) % (figures | {"asked": whole(asked["net"])})
