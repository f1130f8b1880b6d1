"""What a reader must know before trusting a result, in plain sentences."""

from typing import Any

from surveyplan.seeds.constraints import Limits


def notes_on(result: dict[str, Any], limits: Limits) -> list[str]:
    work, notes = result["fieldwork"], []
    if not work["interviews"]:
        notes.append("Nobody has been interviewed yet, so these seeds are no better than chance.")
    if work["still_needed"]:
        notes.append(
            f"Fieldwork is not finished. Interviews done: {work['interviews']:,}. Still open: "
            f"{work['still_needed']:,}, and their answers may lead to more. The seeds may change."
        )
    elif work["sketch_lacks"]:
        notes.append(
            "Fieldwork stopped before PROBE had all its answers (it lacks "
            f"{work['sketch_lacks']:,}), so SEED works from a partial sketch."
        )
    if work["no_response"]:
        notes.append(
            f"The response rate is {work['response_rate']:.0%}: {work['no_response']:,} could not "
            "be interviewed. Their ties are known only where someone else named them."
        )
    if work["cut_components"]:
        notes.append(
            f"The cap cut {work['cut_components']:,} of the traced components short. PRUNE is not "
            "exact in those, which affects SEED's seeds and not the recommended ones."
        )
    if limits.quota is not None or limits.site_quotas or limits.weight_column:
        notes.append(
            "Quotas and weights guide the recommended and full-information seeds. SEED, random "
            "and one-hop seeding keep only to who may be a seed."
        )
    if result["scores"] is None:
        notes.append(
            "No reference network is loaded, so there is no comparison with full information. "
            "The reported ties are only part of the network, and cannot stand in for it."
        )
    return notes
