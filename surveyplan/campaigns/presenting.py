"""What the pages and the printable report show of a campaign."""

from typing import Any

from django.db.models import Count, QuerySet
from django.utils.translation import gettext as _

from surveyplan.campaigns.adoption import adoption_of
from surveyplan.campaigns.delivery import method_at
from surveyplan.campaigns.distances import FAR
from surveyplan.campaigns.invitations import Invitation, by_site, serving, tally
from surveyplan.models.campaigns import Campaign, FollowUp, Method
from surveyplan.models.visits import Visit


def delivery_shown(campaign: Campaign, invitations: list[Invitation]) -> dict[str, Any]:
    sites = [
        {"site": site, "method": Method(method_at(campaign, site)), **_columns(members)}
        for site, members in by_site(invitations).items()
    ]
    return {
        "campaign": campaign,
        "totals": _columns(invitations),
        "sites": sites,
        "serving": len(serving(invitations)),
        "rival": campaign.trial and Method(campaign.trial["rival"]).label,
    }


def _columns(invitations: list[Invitation]) -> dict[str, int]:
    counts = tally(invitations)
    return counts | {"lost": sum(not each.holds_place for each in invitations)}


def adoption_shown(follow_up: FollowUp) -> dict[str, Any]:
    adoption = adoption_of(follow_up)
    distances = {1: _("Tied to a seed"), 2: _("Two steps away"), FAR: _("Further, or not known")}
    for row in adoption["by_distance"]:
        row["label"] = distances[row["steps"]]
    for row in adoption["by_site"]:
        row["label"] = row["site"] or _("No site")
        row["simple"] = row["method"] != Method.RECOMMENDED
    trial = adoption["trial"]
    return {
        "campaign": follow_up.campaign,
        "follow_up": follow_up,
        "adoption": adoption,
        "estimate": adoption["estimate"],
        "rival": trial and Method(trial["rival"]).label,
        "distances": _table(_("Distance"), adoption["by_distance"]),
        "by_site": _table(_("Site"), adoption["by_site"]),
    }


def _table(heading: str, rows: list[dict[str, Any]]) -> dict[str, Any]:
    has_forecast = any(row["forecast"] is not None for row in rows)
    return {"heading": heading, "rows": rows, "has_forecast": has_forecast}


def holders_of(visits: QuerySet[Visit]) -> list[dict[str, Any]]:
    """How many of these each enumerator has. Those that no one has come under None."""
    rows = visits.values("enumerator", "enumerator__name").annotate(count=Count("pk"))
    return [dict(row) for row in rows.order_by("enumerator__name")]
