"""A campaign's part of an analysis's results page, and of its printable report."""

from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext as _

from surveyplan.campaigns.invitations import invitations_of
from surveyplan.campaigns.presenting import adoption_shown, delivery_shown
from surveyplan.models.analysis import Analysis


def actions(analysis: Analysis) -> str:
    if campaign := analysis.campaigns.filter(ended_at=None).first():
        address, text = reverse("campaign", args=[analysis.study_id, campaign.pk]), _("Campaign")
    else:
        address = reverse("new-campaign", args=[analysis.study_id, analysis.pk])
        text = _("Invite these seeds")
    return format_html('<a class="button" href="{}">{}</a>', address, text)


def section(analysis: Analysis) -> str:
    """The latest campaign, with its latest follow-up that has any answers."""
    if not (campaign := analysis.campaigns.first()):
        return ""
    # This is the instance that knows the reader's role.
    campaign.study = analysis.study
    shown = delivery_shown(campaign, invitations_of(campaign))
    results = map(adoption_shown, campaign.follow_ups.select_related("job"))
    shown |= next((each for each in results if each["adoption"]["answered"]), {})
    return render_to_string("campaigns/section.html", shown)
