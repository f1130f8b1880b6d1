"""One person of the roster, and what a coordinator can do about them.

A person is addressed by `number`, since an id may hold any character and paths end up in logs.
"""

from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import include, path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.fields import Count, Text
from api.paging import Pages
from api.views import StudyView
from solver.errors import InputError
from surveyplan.fieldwork.assignments.team import reassign
from surveyplan.fieldwork.reports.payloads import MOST_CONTACTS, RosterId
from surveyplan.fieldwork.review import corrections, merging
from surveyplan.fieldwork.review.showing import typed_person
from surveyplan.models import Outcome, Person
from surveyplan.studies import editing
from surveyplan.studies.audit import audit
from surveyplan.studies.identity.withdrawal import withdraw


class ReportStateSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    uuid = serializers.UUIDField()
    person = serializers.CharField(source="roster_id")
    outcome = serializers.ChoiceField(Outcome.choices)
    neighbours = serializers.ListField(
        source="contacts", child=serializers.CharField(allow_null=True), allow_null=True
    )
    flags = serializers.ListField(child=serializers.CharField())
    needs_review = serializers.BooleanField()


class PersonDetailsSerializer(serializers.Serializer[Any]):
    name = Text(allow_blank=True)
    site = Text(allow_blank=True)
    attributes = serializers.DictField(
        child=Text(allow_blank=True, max_length=10_000),
        help_text="An empty value empties the cell.",
    )

    def validate_attributes(self, cells: dict[str, str]) -> dict[str, str]:
        return {Text().run_validation(column): value for column, value in cells.items()}


class PersonStateSerializer(PersonDetailsSerializer):
    number = serializers.IntegerField()
    id = serializers.CharField(source="roster_id")
    unconfirmed = serializers.BooleanField(help_text="Added in the field, and not yet reviewed.")
    withdrawn = serializers.BooleanField(help_text="Erased, or else `removed`.")
    removed = serializers.BooleanField()
    merged_into = serializers.CharField(source="merged_into.roster_id", allow_null=True)
    report = ReportStateSerializer(allow_null=True, help_text="The one that counts.")


class PeopleQuerySerializer(serializers.Serializer[Any]):
    id = RosterId(required=False)
    unconfirmed = serializers.BooleanField(required=False, allow_null=True)


class CorrectionSerializer(serializers.Serializer[Any]):
    outcome = serializers.ChoiceField(Outcome.choices)
    neighbours = serializers.ListField(
        child=RosterId(allow_blank=True, allow_null=True), max_length=MOST_CONTACTS, default=list
    )


class MergeSerializer(serializers.Serializer[Any]):
    into = RosterId()


class ReassignmentSerializer(serializers.Serializer[Any]):
    enumerator = Count()


class WithdrawalSerializer(serializers.Serializer[Any]):
    confirm = RosterId(help_text="The person's id.")


@extend_schema(tags=["people"])
class People(StudyView):
    pagination_class = Pages

    @extend_schema(
        summary="List people, or find one by id",
        parameters=[PeopleQuerySerializer],
        responses=PersonStateSerializer(many=True),
    )
    def get(self, request: Request, **path: Any) -> Response:
        query = PeopleQuerySerializer().run_validation(request.query_params)
        wanted = {"roster_id": query.get("id"), "unconfirmed": query.get("unconfirmed")}
        people = self.study.people.filter(**{k: v for k, v in wanted.items() if v is not None})
        pages = Pages()
        page = pages.of(people.select_related("report", "merged_into"), request)
        audit(self.study, self.user, "people.read", people=len(page))
        return pages.get_paginated_response(PersonStateSerializer(page, many=True).data)


class PersonView(StudyView):
    @property
    def person(self) -> Person:
        return get_object_or_404(self.study.people, number=self.kwargs["number"])

    def state(self) -> Response:
        return Response(PersonStateSerializer(self.person).data)


def _does(summary: str, request: Any = None) -> Any:
    return extend_schema(
        tags=["people"], summary=summary, request=request, responses=PersonStateSerializer
    )


class OnePerson(PersonView):
    @_does("Read a person")
    def get(self, request: Request, **path: Any) -> Response:
        return self.state()

    @_does("Change or empty a person's cells", PersonDetailsSerializer)
    def patch(self, request: Request, **path: Any) -> Response:
        changes = self.valid(PersonDetailsSerializer, partial=True)
        editing.edit_person(self.person, self.user, **changes)
        return self.state()


class Removal(PersonView):
    @_does("Take someone off the roster, erasing nothing")
    def post(self, request: Request, **path: Any) -> Response:
        editing.remove_person(self.person, self.user)
        return self.state()

    @_does("Put them back")
    def delete(self, request: Request, **path: Any) -> Response:
        editing.restore_person(self.person, self.user)
        return self.state()


class Interview(PersonView):
    @_does("Correct their answers, or record an outcome", CorrectionSerializer)
    def put(self, request: Request, **path: Any) -> Response:
        corrections.correct(self.person, by=self.user, **self.valid(CorrectionSerializer))
        return self.state()

    @_does("Void their interview: it is kept, and no longer counts")
    def delete(self, request: Request, **path: Any) -> Response:
        corrections.void(self.person, self.user)
        return self.state()


class Merge(PersonView):
    @_does("Merge them into another person", MergeSerializer)
    def post(self, request: Request, **path: Any) -> Response:
        into = typed_person(self.study, self.valid(MergeSerializer)["into"])
        merging.merge(self.person, into, self.user)
        return self.state()

    @_does("Undo their merge")
    def delete(self, request: Request, **path: Any) -> Response:
        merging.undo_merge(self.person, self.user)
        return self.state()


class Confirm(PersonView):
    @_does("Keep someone who was added in the field")
    def post(self, request: Request, **path: Any) -> Response:
        merging.confirm(self.person, self.user)
        return self.state()


class Revisit(PersonView):
    @_does("Try again someone who did not respond")
    def post(self, request: Request, **path: Any) -> Response:
        corrections.revisit(self.person, self.user)
        return self.state()


class Reassign(PersonView):
    @_does("Hand their visit to another enumerator", ReassignmentSerializer)
    def post(self, request: Request, **path: Any) -> Response:
        chosen = self.valid(ReassignmentSerializer)["enumerator"]
        to = self.study.enumerators.filter(pk=chosen).first()
        if to is None:
            raise InputError("Choose an enumerator who is working on this study.")
        if not reassign(
            self.study, self.study.assignments.filter(person=self.person), to, self.user
        ):
            raise InputError("This person has no open visit that another enumerator holds.")
        return self.state()


class Withdraw(PersonView):
    @_does("Erase someone who has withdrawn consent, for good", WithdrawalSerializer)
    def post(self, request: Request, **path: Any) -> Response:
        person = self.person
        if self.valid(WithdrawalSerializer)["confirm"] != person.roster_id:
            raise InputError("Nothing was erased. `confirm` must be this person's id.")
        withdraw(person, self.user)
        return self.state()


_person = [
    path("", OnePerson.as_view()),
    path("removal/", Removal.as_view()),
    path("interview/", Interview.as_view()),
    path("merge/", Merge.as_view()),
    path("confirm/", Confirm.as_view()),
    path("revisit/", Revisit.as_view()),
    path("reassign/", Reassign.as_view()),
    path("withdraw/", Withdraw.as_view()),
]
urlpatterns = [
    path("studies/<uuid:study_id>/people/", People.as_view()),
    path("studies/<uuid:study_id>/people/<int:number>/", include(_person)),
]
