"""A study's questions as XLSForm."""

from typing import Any
from uuid import UUID

from django.http import HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from api.views import StudyView
from surveyplan.files.downloads import download
from surveyplan.files.writing import CONTENT_TYPES
from surveyplan.studies.questions.questionnaire import QuestionnaireSerializer, set_questionnaire
from surveyplan.studies.questions.xlsform.exchange import export_xlsform, read_upload
from surveyplan.studies.uploads import contents


class XlsformFile(serializers.Serializer[Any]):
    file = serializers.FileField()
    dry_run = serializers.BooleanField(default=False, help_text="Read it, and store nothing.")


class XlsformRemark(serializers.Serializer[Any]):
    sheet = serializers.CharField()
    row = serializers.IntegerField()
    name = serializers.CharField(allow_blank=True)
    left_out = serializers.BooleanField(help_text="Otherwise the row is used, with a change.")
    text = serializers.CharField()


class XlsformRead(serializers.Serializer[Any]):
    questionnaire = QuestionnaireSerializer()
    remarks = XlsformRemark(many=True)
    kept = serializers.ListField(
        child=serializers.CharField(), help_text="What the form lacks, and the study keeps."
    )


class XlsformView(StudyView):
    parser_classes = (MultiPartParser,)

    @extend_schema(responses={(200, CONTENT_TYPES["xlsx"]): OpenApiTypes.BINARY})
    def get(self, request: Request, study_id: UUID) -> HttpResponse:
        """The questionnaire as an XLSForm."""
        content = export_xlsform(self.study, self.user)
        return download("questions", "xlsx", content, CONTENT_TYPES["xlsx"])

    @extend_schema(request=XlsformFile, responses=XlsformRead)
    def post(self, request: Request, study_id: UUID) -> Response:
        """Replace the questionnaire with what can be used of an XLSForm."""
        body = self.valid(XlsformFile)
        imported = read_upload(self.study, *contents([body["file"]])[0])
        if not body["dry_run"]:
            set_questionnaire(self.study, imported.questionnaire, self.user)
        remarks = [remark._asdict() for remark in imported.remarks]
        return Response(vars(imported) | {"remarks": remarks})


urlpatterns = [path("studies/<uuid:study_id>/questionnaire/xlsform/", XlsformView.as_view())]
