"""Finding a study's campaigns, for pages and REST."""

from uuid import UUID

from django.shortcuts import get_object_or_404

from surveyplan.models import Study
from surveyplan.models.campaigns import Campaign, FollowUp


def find_campaign(study: Study, campaign_id: UUID) -> Campaign:
    """Its `study` is the instance given, which knows the reader's role."""
    return get_object_or_404(study.campaigns.select_related("job"), pk=campaign_id)


def find_follow_up(study: Study, campaign_id: UUID, follow_up_id: int) -> FollowUp:
    follow_ups = find_campaign(study, campaign_id).follow_ups.select_related("job")
    return get_object_or_404(follow_ups, pk=follow_up_id)
