"""What a reader must know before trusting a result."""

from typing import Any

from django.utils.translation import gettext as _


def plain_notes(result: dict[str, Any]) -> list[str]:
    work, notes = result["fieldwork"], []
    if not work["interviews"]:
        notes.append(
            _("Nobody has been interviewed yet, so these seeds are no better than chance.")
        )
    elif not work["complete"]:
        notes.append(
            _("Fieldwork is not finished, so the seeds may change. Choose again when it is.")
        )
    if work.get("population"):
        notes.append(
            _(
                "The survey began with the people at hand, not with people drawn at random. Any "
                "circle that none of them leads to has no seed, and the reach counts only people "
                "who were met or named."
            )
        )
    if work["no_response"]:
        words = _(
            "People who could not be interviewed: %(count)d. Their contacts are known only where "
            "someone else named them."
        )
        notes.append(words % {"count": work["no_response"]})
    return notes


def technical_notes(result: dict[str, Any], limits: dict[str, Any]) -> list[str]:
    work, notes = result["fieldwork"], []
    if work["complete"] and work["sketch_lacks"]:
        words = _("PROBE lacks %(count)d of its answers, so SEED works from a partial sketch.")
        notes.append(words % {"count": work["sketch_lacks"]})
    if work["cut_components"]:
        words = _(
            "The cap cut %(count)d of the traced components short. PRUNE is not exact in those, "
            "which affects SEED's seeds and not the recommended ones."
        )
        notes.append(words % {"count": work["cut_components"]})
    if limits.keys() - {"excluded", "already_seeded"}:
        notes.append(
            _(
                "Quotas and weights guide the recommended and full-information seeds, and groups "
                "only the recommended ones. The other methods keep only to who may be a seed."
            )
        )
    if result["scores"] is None:
        notes.append(
            _(
                "No reference network is loaded, so there is no comparison with full information. "
                "The reported ties are only part of the network, and cannot stand in for it."
            )
        )
    return notes
