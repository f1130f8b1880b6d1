"""A solver's answer as JSON, and in words. The command, the API and the page all show this."""

from collections.abc import Mapping
from math import floor
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop, ngettext

from surveyplan.templatetags.figures import chance, local_marks, whole

if TYPE_CHECKING:
    from solver import Constraints, Seeding

Result = dict[str, Any]


def as_result(
    seeding: "Seeding",
    *,
    method: str,
    people: int,
    seconds: float,
    constraints: "Constraints | None",
) -> Result:
    proof, details = seeding.certificate, seeding.details
    if constraints and constraints.already_seeded:
        note = gettext_noop(
            "The reach, and what the first seed adds, include that of those already seeded."
        )
        details = details | {"notes": [*details.get("notes", ()), note]}
    return {
        "method": method,
        "people": people,
        "seeds": seeding.seeds,
        "spread": seeding.spread,
        "weighted": constraints is not None and constraints.weights is not None,
        "curve": seeding.curve,
        "samples": seeding.samples,
        "certificate": proof
        and {name: getattr(proof, name) for name in ("lower", "upper", "ratio", "confidence")},
        "details": details,
        "solve_seconds": seconds,
    }


def counted(number: float, one: str, many: str) -> str:
    return f"{number:,.0f} {one if number == 1 else many}"


def _money(amount: float) -> str:
    return local_marks(f"{amount:,.2f}".removesuffix(".00") if amount >= 1 else f"{amount:.3g}")


def answers(result: Mapping[str, Any]) -> dict[str, str]:
    """What was asked beyond the seeds themselves, as labels and sentences."""
    details, curve, lines = result["details"], result["curve"], {}
    if (least := details.get("at_least")) is not None:
        words = ngettext(
            "At least %(count)s person, with probability %(chance)s.",
            "At least %(count)s people, with probability %(chance)s.",
            round(least),
        )
        lines[_("Surely reached")] = words % {
            "count": whole(least),
            "chance": chance(details["delta"]),
        }
    if "cost" in details:
        money = {name: _money(details[name]) for name in ("cost", "budget")}
        lines[_("Cost")] = _("%(cost)s of a budget of %(budget)s.") % money
    if "target" in details:
        k = details["fewest_seeds"] or len(curve)
        words = ngettext(
            "Take the first %(k)s seed, for %(reach)s.",
            "Take the first %(k)s seeds, for %(reach)s.",
            k,
        )
        if not details["fewest_seeds"]:
            words = ngettext(
                "Not with %(k)s seed. Allow more.", "Not with %(k)s seeds. Allow more.", k
            )
        label = _("To reach %(count)s") % {"count": local_marks(f"{details['target']:,g}")}
        lines[label] = words % {"k": whole(k), "reach": local_marks(f"{curve[k - 1]:,.1f}")}
    if details.get("cost_per_person") is not None:
        k = details["cost_effective_k"]
        words = ngettext(
            "The first %(k)s seed, at %(cost)s for each person reached.",
            "The first %(k)s seeds, at %(cost)s for each person reached.",
            k,
        ) % {"k": whole(k), "cost": _money(details["cost_per_person"])}
        more = " " + _("More seeds may be better still.") if k == len(curve) else ""
        lines[_("Best value")] = words + more
    counts = {
        name: whole(details[name])
        for name in ("queries", "cascades_covered", "steps")
        if name in details
    }
    counts["samples"] = whole(result["samples"])
    if "queries" in details:
        lines[_("Questions asked")] = _("%(queries)s, along %(samples)s paths.") % counts
    if "cascades_covered" in details:
        lines[_("Cascades")] = _("%(cascades_covered)s of %(samples)s hold a seed.") % counts
    if "stopped_by" in details:
        lines[_("Stopped")] = {
            "budget": _("After %(steps)s steps, at the end of its budget."),
            "time": _("After %(steps)s steps, at the time limit."),
            "request": _("After %(steps)s steps, on request."),
            "memory": _("After %(steps)s steps, when memory ran short."),
        }[details["stopped_by"]] % counts
    return lines


def assurance(result: Mapping[str, Any]) -> dict[str, str]:
    """How far to trust the seeds."""
    if proof := result["certificate"]:
        words = _(
            "With %(confidence)s confidence, these seeds reach at least %(lower)s and no choice "
            "reaches more than %(upper)s: they are proven %(ratio)s as good as the best. The proof "
            "is cautious."
        )
        figures = {
            "confidence": chance(floor(1e4 * proof["confidence"]) / 1e4),
            "ratio": f"{int(100 * proof['ratio'])}%",
            **{end: local_marks(f"{proof[end]:,.1f}") for end in ("lower", "upper")},
        }
        return {_("Certificate"): words % figures}
    guarantee = result["details"].get("guarantee")
    return {_("Guarantee"): guarantee} if guarantee else {}


def seed_rows(result: Mapping[str, Any]) -> list[dict[str, Any]]:
    """For each seed: its rank, its id, the reach up to and including it, and what it adds."""
    curve = result["curve"]
    return [
        {"rank": at + 1, "id": seed, "reach": curve[at], "adds": curve[at] - before}
        for at, (seed, before) in enumerate(zip(result["seeds"], [0, *curve], strict=False))
    ]
