"""What a device needs besides assignments and reports, and what a coordinator sets up for it."""

from dataclasses import asdict
from typing import Any
from uuid import UUID

from django.shortcuts import get_object_or_404
from django.urls import path
from django.utils.decorators import method_decorator
from django.views.decorators.cache import never_cache
from django.views.decorators.gzip import gzip_page
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.permissions import AllowAny
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from api.fields import Text
from api.views import EnumeratorView, StudyView
from surveyplan.fieldwork.listing.device import listing_for
from surveyplan.fieldwork.reports.payloads import ReportSerializer
from surveyplan.interviews.phone.enrolment import issue_code, redeem_code
from surveyplan.interviews.phone.outbox import import_outbox
from surveyplan.interviews.phone.photos import import_photos, photos_for, remove_photos
from surveyplan.interviews.phone.roster import roster_changes, withdrawn_among
from surveyplan.interviews.phone.shell import enrolment_link
from surveyplan.models import Enumerator, Person, Study
from surveyplan.models.phone import Photo
from surveyplan.studies.life import is_practising, stage_of
from surveyplan.studies.places import coordinate_columns
from surveyplan.studies.questions.questionnaire import (
    DeviceQuestionnaireSerializer,
    QuestionnaireSerializer,
    for_devices,
    set_questionnaire,
)


class EnrolmentCode(serializers.Serializer[Any]):
    code = Text()
    link = Text(help_text="Opens the app with the code filled in. Show it as a QR code.")
    expires_at = serializers.DateTimeField()


class Enrol(serializers.Serializer[Any]):
    code = Text()
    key = Text(min_length=16, help_text="Random. Asking again with it gives the same token.")
    device = Text(default="", allow_blank=True, help_text="Labels the token for the coordinator.")


class DeviceStudy(serializers.Serializer[Any]):
    id = serializers.UUIDField()
    name = Text()
    mode = serializers.ChoiceField(Study.Mode.choices)


class DeviceEnumerator(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    name = Text()
    sites = serializers.ListField(child=Text(allow_blank=True), help_text="Empty for every site.")


class Device(serializers.Serializer[Any]):
    study = DeviceStudy()
    enumerator = DeviceEnumerator()
    questionnaire = DeviceQuestionnaireSerializer()
    stage = serializers.ChoiceField(["preparing", "listing", "practice", "fieldwork", "closed"])
    practice = serializers.BooleanField(help_text="Make up visits, and send nothing of them.")
    listing = serializers.DictField(
        allow_null=True, help_text="The `sites` whose households are to be listed, and `questions`."
    )
    columns = serializers.ListField(
        child=Text(), help_text="The roster columns to show at a visit, less the coordinates."
    )


class EnrolledDevice(Device):
    token = Text()


class RosterCursor(serializers.Serializer[Any]):
    cursor = Text(default="", allow_blank=True, help_text="From the last answer, however old.")


class DevicePerson(serializers.Serializer[Any]):
    number = serializers.IntegerField()
    id = Text()
    name = Text(allow_blank=True)
    site = Text(allow_blank=True)
    attributes = serializers.DictField(
        help_text="Any of aliases, household, age, gender and the study's `phone_columns`."
    )
    photo = Text(allow_null=True, help_text="The photo's version, or null for none.")
    home = serializers.ListField(
        child=serializers.FloatField(),
        required=False,
        help_text="Latitude and longitude, where the attributes give them.",
    )
    state = serializers.ChoiceField(Person.State.choices, required=False, help_text="With `home`.")
    named_by = Text(
        required=False,
        allow_null=True,
        help_text="Only for someone added in an interview: the respondent, if of these sites.",
    )


class RosterChanges(serializers.Serializer[Any]):
    restart = serializers.BooleanField(help_text="Drop the roster held before applying this page.")
    people = DevicePerson(many=True)
    gone = serializers.ListField(
        child=serializers.IntegerField(),
        help_text="The numbers of people to drop: merged, withdrawn, or at another site.",
    )
    cursor = Text()
    more = serializers.BooleanField()


class PersonIds(serializers.Serializer[Any]):
    people = serializers.ListField(child=Text(trim_whitespace=False), max_length=1000)


class PersonNumbers(serializers.Serializer[Any]):
    number = serializers.ListField(
        child=serializers.IntegerField(min_value=0, max_value=2**31 - 1), max_length=100
    )


class DevicePhoto(serializers.Serializer[Any]):
    number = serializers.IntegerField(source="person.number")
    version = Text()
    jpeg = serializers.ModelField(Photo._meta.get_field("image"), help_text="Base 64.")


class DevicePhotos(serializers.Serializer[Any]):
    results = DevicePhoto(many=True)


class PhoneFile(serializers.Serializer[Any]):
    file = serializers.FileField()


class PhotosImported(serializers.Serializer[Any]):
    photos = serializers.IntegerField()
    unmatched = serializers.ListField(child=serializers.CharField())
    unreadable = serializers.ListField(child=serializers.CharField())


class OutboxImported(serializers.Serializer[Any]):
    accepted = serializers.IntegerField()
    duplicate = serializers.IntegerField()
    flagged = serializers.IntegerField()
    rejected = serializers.ListField(child=serializers.CharField(), help_text="The reasons.")
    other_studies = serializers.IntegerField()


def _device(enumerator: Enumerator) -> dict[str, Any]:
    study = enumerator.study
    coordinates = coordinate_columns(study.phone_columns)
    return {
        "study": study,
        "enumerator": enumerator,
        "questionnaire": for_devices(study.questionnaire),
        "stage": stage_of(study),
        "practice": is_practising(study),
        "listing": listing_for(enumerator),
        "columns": [column for column in study.phone_columns if column not in coordinates],
    }


class EnrolView(APIView):
    authentication_classes = ()
    permission_classes = (AllowAny,)

    @extend_schema(request=Enrol, responses={201: EnrolledDevice}, auth=[])
    def post(self, request: Request) -> Response:
        """Exchange a one-time code for a device token."""
        body = Enrol(data=request.data)
        body.is_valid(raise_exception=True)
        given = body.validated_data
        token, enumerator = redeem_code(given["code"], given["key"], given["device"])
        return Response(EnrolledDevice(_device(enumerator) | {"token": token}).data, status=201)


# What a browser's cache kept would outlive a withdrawal of consent.
@method_decorator([never_cache, gzip_page], name="dispatch")
class PrivateView(EnumeratorView):
    pass


class DeviceView(PrivateView):
    @extend_schema(responses=Device)
    def get(self, request: Request) -> Response:
        """This token's study, enumerator and questionnaire."""
        return Response(Device(_device(self.enumerator)).data)


class RosterView(PrivateView):
    @extend_schema(parameters=[RosterCursor], responses=RosterChanges)
    def get(self, request: Request) -> Response:
        """The people of the enumerator's sites, in pages; with a cursor, what changed since."""
        return Response(roster_changes(self.enumerator, request.query_params.get("cursor", "")))


class WithdrawnView(PrivateView):
    @extend_schema(request=PersonIds, responses=PersonIds)
    def post(self, request: Request) -> Response:
        """Which of these people have withdrawn consent. The device must erase what it has."""
        asked = self.valid(PersonIds)["people"]
        return Response({"people": withdrawn_among(self.enumerator.study, asked)})


class OwnReportView(PrivateView):
    @extend_schema(responses=ReportSerializer)
    def get(self, request: Request, report_uuid: UUID) -> Response:
        """One of this enumerator's reports as it was sent, for a correction to start from."""
        own = self.enumerator.study.reports.filter(enumerator=self.enumerator, erased=False)
        return Response(get_object_or_404(own, uuid=report_uuid, variant=False).payload)


class DevicePhotosView(PrivateView):
    @extend_schema(parameters=[PersonNumbers], responses=DevicePhotos)
    def get(self, request: Request) -> Response:
        """The photos of up to 100 people of the enumerator's sites."""
        query = PersonNumbers(data=request.query_params)
        query.is_valid(raise_exception=True)
        photos = photos_for(self.enumerator, query.validated_data["number"])
        return Response(DevicePhotos({"results": photos}).data)


class EnrolmentCodeView(StudyView):
    @extend_schema(request=None, responses={201: EnrolmentCode})
    def post(self, request: Request, study_id: UUID, enumerator_id: int) -> Response:
        """A one-time code for a phone. It replaces any of the enumerator's that is unused."""
        enumerator = get_object_or_404(self.study.enumerators, pk=enumerator_id)
        code, enrolment = issue_code(enumerator, self.user)
        link = enrolment_link(request, code)
        issued = {"code": code, "link": link, "expires_at": enrolment.expires_at}
        return Response(EnrolmentCode(issued).data, status=201)


class QuestionnaireView(StudyView):
    @extend_schema(responses=QuestionnaireSerializer)
    def get(self, request: Request, study_id: UUID) -> Response:
        """The study's languages, consent text and name-generator questions."""
        return Response(self.study.questionnaire)

    @extend_schema(request=QuestionnaireSerializer, responses=QuestionnaireSerializer)
    def put(self, request: Request, study_id: UUID) -> Response:
        """Replace the questionnaire. Every text needs wording in every language."""
        set_questionnaire(self.study, request.data, self.user)
        return Response(self.study.questionnaire)


class PhotosView(StudyView):
    parser_classes = (MultiPartParser,)

    @extend_schema(request=PhoneFile, responses=PhotosImported)
    def post(self, request: Request, study_id: UUID) -> Response:
        """Store a picture, or a zip of them, named by id or by the roster's `photo` column."""
        file = self.valid(PhoneFile)["file"]
        return Response(asdict(import_photos(self.study, [(file.name, file)], self.user)))

    @extend_schema(responses={204: None})
    def delete(self, request: Request, study_id: UUID) -> Response:
        """Delete all the study's photos."""
        remove_photos(self.study, self.user)
        return Response(status=204)


class OutboxView(StudyView):
    parser_classes = (MultiPartParser,)

    @extend_schema(request=PhoneFile, responses=OutboxImported)
    def post(self, request: Request, study_id: UUID) -> Response:
        """Import the unsent reports that a phone exported. Doing so again changes nothing."""
        file = self.valid(PhoneFile)["file"]
        return Response(asdict(import_outbox(self.study, file.name, file, self.user)))


STUDY = "studies/<uuid:study_id>/"

urlpatterns = [
    path("device/", DeviceView.as_view()),
    path("device/enrol/", EnrolView.as_view()),
    path("device/roster/", RosterView.as_view()),
    path("device/photos/", DevicePhotosView.as_view()),
    path("device/reports/<uuid:report_uuid>/", OwnReportView.as_view()),
    path("device/withdrawn/", WithdrawnView.as_view()),
    path(STUDY + "enumerators/<int:enumerator_id>/enrolment/", EnrolmentCodeView.as_view()),
    path(STUDY + "questionnaire/", QuestionnaireView.as_view()),
    path(STUDY + "photos/", PhotosView.as_view()),
    path(STUDY + "outbox/", OutboxView.as_view()),
]
