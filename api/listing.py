"""Listing households, where a study has no roster."""

from typing import Any

from django.db import transaction
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema, inline_serializer
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.fields import Count, Text
from api.fieldwork import ReceiptSerializer
from api.views import EnumeratorView, StudyView
from solver.errors import InputError
from surveyplan.fieldwork.listing import duplicates, sites
from surveyplan.fieldwork.listing.intake import record_households
from surveyplan.fieldwork.listing.payloads import HouseholdSerializer

MOST_HOUSEHOLDS = 500
MOST_PAIRS = 1000


class ListingSiteSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    name = serializers.CharField()
    households = serializers.IntegerField(source="household_count")
    listed_at = serializers.DateTimeField(allow_null=True)


class LikelyDuplicateSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    person = serializers.CharField(source="person.roster_id")
    earlier = serializers.CharField(source="earlier.roster_id")
    same_household = serializers.BooleanField()


class ListingSerializer(serializers.Serializer[Any]):
    sites = ListingSiteSerializer(many=True)
    questions = serializers.ListField(child=serializers.CharField())
    duplicates = LikelyDuplicateSerializer(many=True, help_text=f"The first {MOST_PAIRS}.")


class ListingChangeSerializer(serializers.Serializer[Any]):
    sites = serializers.ListField(child=Text(), required=False, help_text="Further sites to list.")
    questions = serializers.ListField(
        child=Text(), required=False, help_text="The study's questions to ask about each member."
    )


class DecisionsSerializer(serializers.Serializer[Any]):
    same = serializers.ListField(child=Count(), default=list, max_length=MOST_PAIRS)
    different = serializers.ListField(child=Count(), default=list, max_length=MOST_PAIRS)


class ListingView(StudyView):
    def listing(self) -> Response:
        state = {
            "sites": sites.sites_of(self.study),
            "questions": self.study.listing_questions,
            "duplicates": duplicates.pending(self.study)[:MOST_PAIRS],
        }
        return Response(ListingSerializer(state).data)


@extend_schema(tags=["listing"], responses=ListingSerializer)
class Listing(ListingView):
    @extend_schema(summary="How the listing stands")
    def get(self, request: Request, **path: Any) -> Response:
        return self.listing()

    @extend_schema(
        summary="Add sites to list, or choose questions", request=ListingChangeSerializer
    )
    def post(self, request: Request, **path: Any) -> Response:
        body = self.valid(ListingChangeSerializer)
        with transaction.atomic():
            if "questions" in body:
                sites.choose_questions(self.study, body["questions"], self.user)
            if "sites" in body:
                sites.start_listing(self.study, body["sites"], self.user)
        return self.listing()


@extend_schema(tags=["listing"], responses=ListingSerializer)
class Duplicates(ListingView):
    @extend_schema(
        summary="Merge likely duplicates, or keep them apart", request=DecisionsSerializer
    )
    def post(self, request: Request, **path: Any) -> Response:
        duplicates.settle(self.study, by=self.user, **self.valid(DecisionsSerializer))
        return self.listing()


@extend_schema(tags=["listing"], responses=ListingSerializer)
class FinishSite(ListingView):
    @extend_schema(summary="Finish a site's listing, so that it joins the plan", request=None)
    def post(self, request: Request, site_id: int, **path: Any) -> Response:
        sites.finish_listing(get_object_or_404(self.study.listing_sites, pk=site_id), self.user)
        return self.listing()


@extend_schema(tags=["device"])
class Households(EnumeratorView):
    @extend_schema(
        summary="Send listed households",
        description="Each gets its own status, as reports do.",
        request=inline_serializer("Households", {"households": HouseholdSerializer(many=True)}),
        responses=inline_serializer("HouseholdReceipts", {"results": ReceiptSerializer(many=True)}),
    )
    def post(self, request: Request) -> Response:
        sent = request.data.get("households") if isinstance(request.data, dict) else None
        if not isinstance(sent, list) or len(sent) > MOST_HOUSEHOLDS:
            raise InputError(f'Send {{"households": [...]}}, with at most {MOST_HOUSEHOLDS}.')
        receipts = record_households(self.enumerator.study, sent, enumerator=self.enumerator)
        return Response({"results": ReceiptSerializer(receipts, many=True).data})


_LISTING = "studies/<uuid:study_id>/listing/"
urlpatterns = [
    path("households/", Households.as_view()),
    path(_LISTING, Listing.as_view()),
    path(f"{_LISTING}duplicates/", Duplicates.as_view()),
    path(f"{_LISTING}sites/<int:site_id>/finish/", FinishSite.as_view()),
]
