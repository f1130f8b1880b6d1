"""What an estimate of p means, in the same words for pages, REST and the command."""

from typing import Any

from django.utils.translation import gettext as _


def finding_in_words(estimate: dict[str, Any]) -> str:
    low, high = estimate["ci90"]
    blanks = {"p": f"{estimate['p']:.0%}", "low": f"{low:.0%}", "high": f"{high:.0%}"}
    sentences = {
        "spread": _(
            "It spreads. Someone whom the programme reaches brings each of their contacts to "
            "adopt with a chance of about %(p)s, and probably between %(low)s and %(high)s."
        ),
        "first_step_only": _(
            "A seed brings each of their contacts to adopt with a chance of about %(p)s, and "
            "probably between %(low)s and %(high)s. It then goes less far than that chance would "
            "take it, so a forecast made with it will be too high."
        ),
        "little_or_none": _(
            "It spreads little, or not at all. The chance of passing it to a contact is probably "
            "below %(high)s."
        ),
        "cannot_tell": _(
            "These answers cannot tell how well it spreads. The chance of passing it to a contact "
            "could be anything from %(low)s to %(high)s. More seeds, or the outcomes of more of "
            "their contacts, would narrow that."
        ),
    }
    return sentences[estimate["finding"]] % blanks


def assumption_in_words(chosen: bool) -> str:
    """`chosen` says that the seeds were not drawn by lot."""
    if not chosen:
        return _(
            "This rests on the seeds having been drawn by lot within their sites. If they were "
            "chosen, it assumes that their contacts were no more inclined to adopt than others of "
            "the same site with as many ties."
        )
    return _(
        "The seeds were chosen, not drawn by lot. So this assumes that their contacts were no more "
        "inclined to adopt than others of the same site with as many ties. If they were, the "
        "chance is lower than it seems."
    )
