"""Files into a study and out of it."""

import re
from typing import Any

from django.http import Http404, HttpResponse
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from api.fields import Text
from api.views import StudyView
from solver.errors import InputError
from surveyplan.exchange import attempts, exports, imports
from surveyplan.exchange.reference_import import DIRECTIONS
from surveyplan.files.downloads import download
from surveyplan.files.flags import chosen_columns
from surveyplan.files.options import LAYOUTS
from surveyplan.models import Job
from surveyplan.models.transfer import Upload
from surveyplan.studies import uploads


def _optional(help_text: str) -> Text:
    return Text(required=False, allow_blank=True, trim_whitespace=False, help_text=help_text)


class FileSerializer(serializers.Serializer[Any]):
    file = serializers.FileField(
        allow_empty_file=True, help_text="Repeat it for tables that belong together."
    )
    dry_run = serializers.BooleanField(default=False, help_text="Check, and store nothing.")
    background = serializers.BooleanField(
        default=False, help_text="For a large file: answer 202 at once, and import it as a job."
    )
    column = serializers.ListField(
        child=Text(), required=False, help_text="ROLE=HEADING, such as `id=Code`."
    )
    sheet = _optional("The sheet of a workbook, or the file in a zip.")
    encoding = _optional("Such as `cp1256`.")
    delimiter = _optional("One character, or `tab`.")
    header = serializers.BooleanField(default=None, allow_null=True)
    local_ids = serializers.BooleanField(
        default=None, allow_null=True, help_text="Ids start again in each site."
    )
    keep_ids = serializers.BooleanField(default=False, help_text="Take ids as written.")
    match_spelling = serializers.BooleanField(
        default=False,
        help_text="Ids or sites that differ only in case, punctuation or leading zeros are one.",
    )


class RosterFileSerializer(FileSerializer):
    number = serializers.BooleanField(default=False, help_text="Give ids to a list that has none.")


class ReportsFileSerializer(FileSerializer):
    layout = serializers.ChoiceField(LAYOUTS, required=False)
    relation = _optional("Which relations to read, with commas between.")
    nobody = _optional("The codes that stand for nobody, with commas between.")
    allow_unknown = serializers.BooleanField(
        default=False,
        help_text="People not on the roster: a reference adds them, reports are kept for review.",
    )


class ReferenceFileSerializer(ReportsFileSerializer):
    weight = _optional("The column to keep as the ties' weights.")
    direction = serializers.ChoiceField(list(DIRECTIONS.items()), required=False)


class ColumnReadSerializer(serializers.Serializer[Any]):
    table = serializers.CharField(allow_blank=True)
    column = serializers.CharField(allow_blank=True)
    read_as = serializers.CharField(help_text="A role, another use such as `kept`, or `left out`.")


class ImportedSerializer(serializers.Serializer[Any]):
    layout = serializers.CharField()
    columns = serializers.DictField(
        child=serializers.CharField(allow_blank=True), help_text="The heading read for each role."
    )
    columns_read = ColumnReadSerializer(many=True, help_text="What became of every column.")
    warnings = serializers.ListField(child=serializers.CharField())


class RosterImportedSerializer(ImportedSerializer):
    people = serializers.IntegerField(help_text="On the roster in all.")
    added = serializers.IntegerField()
    changed = serializers.IntegerField()
    withdrawn = serializers.IntegerField(help_text="Rows passed over: consent was withdrawn.")


class ReferenceImportedSerializer(ImportedSerializer):
    people = serializers.IntegerField()
    ties = serializers.IntegerField()
    added = serializers.IntegerField(help_text="People new to the roster.")


class ReportsImportedSerializer(ImportedSerializer):
    reports = serializers.IntegerField()
    new = serializers.IntegerField()
    duplicate = serializers.IntegerField()
    flagged = serializers.IntegerField(required=False, help_text="Of the new. Not in a dry run.")


class ImportJobSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField()
    job = serializers.UUIDField(help_text="To cancel it.")
    status = serializers.CharField(help_text="That of its job.")
    progress = serializers.FloatField()
    error = serializers.CharField(allow_blank=True)
    result = serializers.DictField(
        allow_null=True, help_text="Once done, what the call answers without `background`."
    )


def _with_field_names(message: str) -> str:
    """A reader's message names flags, and each has a field of the same name."""
    message = re.sub(r"--no-(header|local-ids)", r"--\1=false", message)
    return re.sub(r"(?<=[( ])--([a-z][a-z-]+)", lambda m: m[1].replace("-", "_"), message)


def _answer(answer: dict[str, Any]) -> dict[str, Any]:
    return answer | {"warnings": list(map(_with_field_names, answer["warnings"]))}


def _state(upload: Upload) -> dict[str, Any]:
    job, outcome = upload.job, upload.outcome or {}
    if job is None:
        raise Http404("There is no such import.")
    return {
        "id": upload.pk,
        "job": job.pk,
        "status": Job.Status.DONE if "answer" in outcome else job.status,
        "progress": 1 if "answer" in outcome else job.progress,
        "error": _with_field_names(outcome.get("error", job.error)),
        "result": _answer(outcome["answer"]) if "answer" in outcome else None,
    }


class _Import(StudyView):
    parser_classes = (MultiPartParser,)

    def take(self, kind: str, serializer: type[FileSerializer]) -> Response:
        options = self.valid(serializer)
        del options["file"]
        dry_run, background = options.pop("dry_run"), options.pop("background")
        # Those of the other kinds of import go along, to be refused rather than ignored.
        others = {*RosterFileSerializer().fields, *ReferenceFileSerializer().fields}
        for name in others - {*serializer().fields}:
            if self.request.POST.get(name, "").lower() not in ("", "false", "0"):
                options[name] = True
        try:
            options["columns"] = chosen_columns(options.pop("column", ()))
            files = uploads.contents(self.request.FILES.getlist("file"))
            if background:
                upload = uploads.hold(self.study, kind, files)
                attempts.start(upload, options, self.user, store=not dry_run)
                return Response(_state(uploads.recent(self.study).get(pk=upload.pk)), status=202)
            pending = imports.prepare(self.study, kind, [*files], **options)
        except InputError as error:
            raise InputError(_with_field_names(str(error))) from None
        counts = pending.counts if dry_run else pending.store(self.user)
        return Response(_answer(imports.answer(pending, counts)), status=200 if dry_run else 201)


@extend_schema(tags=["files"])
class ImportJob(StudyView):
    @extend_schema(
        summary="Follow an import that was started with `background`",
        description="It is kept for 24 hours.",
        responses=ImportJobSerializer,
    )
    def get(self, request: Request, study_id: str, upload_id: str) -> Response:
        upload = uploads.recent(self.study).filter(pk=upload_id).first()
        if upload is None:
            raise Http404("There is no such import.")
        return Response(_state(upload))


@extend_schema(tags=["files"])
class RosterImport(_Import):
    @extend_schema(
        summary="Upload a roster, or correct and extend it",
        description="Only an `id` column is required. Nobody is ever removed.",
        request=RosterFileSerializer,
        responses={
            201: RosterImportedSerializer,
            200: RosterImportedSerializer,
            202: ImportJobSerializer,
        },
    )
    def post(self, request: Request, study_id: str) -> Response:
        return self.take("roster", RosterFileSerializer)


@extend_schema(tags=["files"])
class ReferenceImport(_Import):
    @extend_schema(
        summary="Upload a reference network",
        description="A census or a pilot, on which new analyses score every method's seeds.",
        request=ReferenceFileSerializer,
        responses={
            201: ReferenceImportedSerializer,
            200: ReferenceImportedSerializer,
            202: ImportJobSerializer,
        },
    )
    def post(self, request: Request, study_id: str) -> Response:
        return self.take("reference", ReferenceFileSerializer)


@extend_schema(tags=["files"])
class ReportsImport(_Import):
    @extend_schema(
        summary="Import interviews collected elsewhere",
        description="From ODK Central, SurveyCTO, Kobo, Qualtrics, REDCap, Network Canvas, "
        "Trellis or a table. Importing the same file again changes nothing.",
        request=ReportsFileSerializer,
        responses={
            201: ReportsImportedSerializer,
            200: ReportsImportedSerializer,
            202: ImportJobSerializer,
        },
    )
    def post(self, request: Request, study_id: str) -> Response:
        return self.take("reports", ReportsFileSerializer)


@extend_schema(tags=["files"])
class Download(StudyView):
    roles = ()

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        # The path names the format, so `Accept: text/csv` must not be refused for not being JSON.
        return super().perform_content_negotiation(request, force=True)

    @extend_schema(
        summary="Download a study's data",
        description="A planner may download the seeds only. Every download is in the audit log.",
        parameters=[
            OpenApiParameter("filename", str, OpenApiParameter.PATH, enum=exports.FILENAMES)
        ],
        responses={(200, kind): OpenApiTypes.BINARY for kind in exports.CONTENT_TYPES.values()},
    )
    def get(self, request: Request, study_id: str, filename: str) -> HttpResponse:
        if filename not in exports.FILENAMES:
            raise Http404(f"There is no such export. There are: {', '.join(exports.FILENAMES)}.")
        name, suffix = filename.split(".")
        content = exports.export(self.study, name, suffix, self.user)
        return download(name, suffix, content, exports.CONTENT_TYPES[suffix])


urlpatterns = [
    path("studies/<uuid:study_id>/roster/", RosterImport.as_view()),
    path("studies/<uuid:study_id>/reference/", ReferenceImport.as_view()),
    path("studies/<uuid:study_id>/reports/import/", ReportsImport.as_view()),
    path("studies/<uuid:study_id>/imports/<uuid:upload_id>/", ImportJob.as_view()),
    path("studies/<uuid:study_id>/exports/<str:filename>", Download.as_view()),
]
