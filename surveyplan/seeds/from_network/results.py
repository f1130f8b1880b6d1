"""A solver's answer as JSON, and in words. The command, the API and the page all show this."""

from collections.abc import Mapping
from math import floor
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from solver import Constraints, Seeding

Result = dict[str, Any]

_STOPPED_BY = {
    "budget": "at the end of its budget",
    "time": "at the time limit",
    "request": "on request",
    "memory": "when memory ran short",
}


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
        note = "The reach, and what the first seed adds, include that of those already seeded."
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
    return f"{amount:,.2f}".removesuffix(".00") if amount >= 1 else f"{amount:.3g}"


def answers(result: Mapping[str, Any]) -> dict[str, str]:
    """What was asked beyond the seeds themselves, as labels and sentences."""
    details, curve, lines = result["details"], result["curve"], {}
    if "at_least" in details:
        lines["Surely reached"] = (
            f"At least {counted(details['at_least'], 'person', 'people')}, "
            f"with probability {100 * details['delta']:g}%."
        )
    if "cost" in details:
        lines["Cost"] = f"{_money(details['cost'])} of a budget of {_money(details['budget'])}."
    if "target" in details:
        fewest = details["fewest_seeds"]
        lines[f"To reach {details['target']:,g}"] = (
            f"Take the first {counted(fewest, 'seed', 'seeds')}, for {curve[fewest - 1]:,.1f}."
            if fewest
            else f"Not with {counted(len(curve), 'seed', 'seeds')}. Allow more."
        )
    if details.get("cost_per_person") is not None:
        lines["Best value"] = (
            f"The first {counted(details['cost_effective_k'], 'seed', 'seeds')}, "
            f"at {_money(details['cost_per_person'])} for each person reached."
            + (" More seeds may be better still." * (details["cost_effective_k"] == len(curve)))
        )
    if "queries" in details:
        lines["Questions asked"] = f"{details['queries']:,}, along {result['samples']:,} paths."
    if "cascades_covered" in details:
        lines["Cascades"] = f"{details['cascades_covered']:,} of {result['samples']:,} hold a seed."
    if "stopped_by" in details:
        lines["Stopped"] = (
            f"After {details['steps']:,} steps, {_STOPPED_BY[details['stopped_by']]}."
        )
    return lines


def assurance(result: Mapping[str, Any]) -> dict[str, str]:
    """How far to trust the seeds."""
    if proof := result["certificate"]:
        confidence = floor(1e4 * proof["confidence"]) / 100
        return {
            "Certificate": f"With {confidence:g}% confidence, these seeds reach at least "
            f"{proof['lower']:,.1f} and no choice reaches more than {proof['upper']:,.1f}: they "
            f"are proven {int(100 * proof['ratio'])}% as good as the best. The proof is cautious."
        }
    guarantee = result["details"].get("guarantee")
    return {"Guarantee": guarantee} if guarantee else {}


def seed_rows(result: Mapping[str, Any]) -> list[dict[str, Any]]:
    """For each seed: its rank, its id, the reach up to and including it, and what it adds."""
    curve = result["curve"]
    return [
        {"rank": at + 1, "id": seed, "reach": curve[at], "adds": curve[at] - before}
        for at, (seed, before) in enumerate(zip(result["seeds"], [0, *curve], strict=False))
    ]
