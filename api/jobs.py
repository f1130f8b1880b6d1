"""Watching and cancelling background work."""

from uuid import UUID

from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.views import AccountView
from surveyplan.models import Job
from surveyplan.studies.job_access import cancel_for, job_for


class JobSerializer(serializers.ModelSerializer[Job]):
    class Meta:
        model = Job
        fields = read_only_fields = (
            "id",
            "kind",
            "status",
            "progress",
            "message",
            "error",
            "created_at",
            "started_at",
            "finished_at",
        )


@extend_schema(tags=["jobs"], responses=JobSerializer)
class JobView(AccountView):
    def get(self, request: Request, job_id: UUID) -> Response:
        """How far a job has come. `progress` runs from 0 to 1."""
        return Response(JobSerializer(job_for(self.user, job_id)).data)


@extend_schema(tags=["jobs"], request=None, responses=JobSerializer)
class CancelView(AccountView):
    def post(self, request: Request, job_id: UUID) -> Response:
        """Stop a job. One that has already ended stays as it is."""
        return Response(JobSerializer(cancel_for(self.user, job_id)).data)


urlpatterns = [
    path("jobs/<uuid:job_id>/", JobView.as_view(), name="api-job"),
    path("jobs/<uuid:job_id>/cancel/", CancelView.as_view(), name="api-job-cancel"),
]
