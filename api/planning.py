"""The budget planner."""

from rest_framework import serializers

from api.jobs import JobSerializer
from api.runs import RunRoutes, SettingsSerializer
from surveyplan.models import Job
from surveyplan.seeds.budget.options import SETTINGS
from surveyplan.seeds.budget.service import start_proposal
from surveyplan.seeds.options import RANDOM_SEED
from surveyplan.seeds.runs import PROPOSALS


class BriefSerializer(SettingsSerializer):
    settings = (*SETTINGS, RANDOM_SEED)


class ProposalSerializer(JobSerializer):
    proposal = serializers.DictField(
        source="result",
        read_only=True,
        allow_null=True,
        help_text="Null until it is done. Its `plan` is a body for POST plan/.",
    )

    class Meta:
        model = Job
        fields = read_only_fields = (*JobSerializer.Meta.fields, "proposal")


_ROUTES = RunRoutes(PROPOSALS, "proposals", "planning", JobSerializer, ProposalSerializer)
urlpatterns = _ROUTES.reading_and_starting(
    "Propose a plan for a budget", BriefSerializer, start_proposal
)
