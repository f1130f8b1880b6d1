"""A study's members, its invitations and its audit log."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.urls import include, path, reverse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.fields import Text
from api.views import StudyView
from surveyplan.models import Role
from surveyplan.studies.accounts import mail, members, resets

EVENTS_A_PAGE = 500


class MemberSerializer(serializers.Serializer[Any]):
    account = serializers.IntegerField(source="user_id", read_only=True)
    name = Text(source="user.username", read_only=True)
    role = serializers.ChoiceField(Role.choices)


class InvitationSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField(read_only=True)
    invitee = Text(help_text="A name, or an e-mail address to send the link to.")
    role = serializers.ChoiceField(Role.choices)
    expires_at = serializers.DateTimeField(read_only=True)


class MembersSerializer(serializers.Serializer[Any]):
    results = MemberSerializer(many=True)
    invitations = InvitationSerializer(many=True)


class OneTimeLinkSerializer(serializers.Serializer[Any]):
    link = serializers.CharField(help_text="Works once, and is not shown again.")


class NewInvitationSerializer(InvitationSerializer, OneTimeLinkSerializer):
    mailed = serializers.BooleanField()


class AuditEventSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    at = serializers.DateTimeField()
    account = serializers.CharField(source="user.username", allow_null=True)
    action = serializers.CharField()
    detail = serializers.DictField()


class AuditQuerySerializer(serializers.Serializer[Any]):
    after = serializers.IntegerField(
        min_value=0, max_value=2**53, default=0, help_text="Only events with a higher id."
    )


class AuditPageSerializer(serializers.Serializer[Any]):
    results = AuditEventSerializer(many=True)
    next = serializers.CharField(allow_null=True)


@extend_schema(tags=["members"])
class Members(StudyView):
    @extend_schema(
        operation_id="members_list",
        summary="List the members and open invitations",
        responses=MembersSerializer,
    )
    def get(self, request: Request, **ids: Any) -> Response:
        listed = {
            "results": members.members_of(self.study),
            "invitations": members.open_invitations(self.study),
        }
        return Response(MembersSerializer(listed).data)


@extend_schema(tags=["members"])
class Member(StudyView):
    @extend_schema(summary="Change a role", request=MemberSerializer, responses=MemberSerializer)
    def put(self, request: Request, account_id: int, **ids: Any) -> Response:
        member = get_object_or_404(self.study.memberships, user=account_id)
        members.change_role(member, self.valid(MemberSerializer)["role"], self.user)
        return Response(MemberSerializer(member).data)

    @extend_schema(summary="Remove a member", responses={204: None})
    def delete(self, request: Request, account_id: int, **ids: Any) -> Response:
        members.remove_member(get_object_or_404(self.study.memberships, user=account_id), self.user)
        return Response(status=204)


@extend_schema(tags=["members"])
class ResetLink(StudyView):
    @extend_schema(
        summary="Make a link that resets a member's password",
        description="Refused if the member also belongs to a study that you do not coordinate.",
        request=None,
        responses={201: OneTimeLinkSerializer},
    )
    def post(self, request: Request, account_id: int, **ids: Any) -> Response:
        member = get_object_or_404(self.study.memberships, user=account_id)
        where = reverse("reset-password", args=[resets.hand_over_link(member, self.user)])
        return Response({"link": request.build_absolute_uri(where)}, status=201)


@extend_schema(tags=["members"])
class Invitations(StudyView):
    @extend_schema(
        summary="Invite someone",
        request=InvitationSerializer,
        responses={201: NewInvitationSerializer},
    )
    def post(self, request: Request, **ids: Any) -> Response:
        invitation, secret = members.invite(
            self.study, self.user, **self.valid(InvitationSerializer)
        )
        delivery = {
            "link": request.build_absolute_uri(reverse("join", args=[secret])),
            "mailed": mail.mail_invitation(invitation, secret),
        }
        return Response({**InvitationSerializer(invitation).data, **delivery}, status=201)


@extend_schema(tags=["members"])
class Invitation(StudyView):
    @extend_schema(summary="Cancel an invitation", responses={204: None})
    def delete(self, request: Request, invitation_id: int, **ids: Any) -> Response:
        invitation = get_object_or_404(self.study.invitations, pk=invitation_id)
        members.cancel_invitation(invitation, self.user)
        return Response(status=204)


@extend_schema(tags=["audit"])
class AuditLog(StudyView):
    @extend_schema(
        summary="Read the audit log, oldest first",
        parameters=[AuditQuerySerializer],
        responses=AuditPageSerializer,
    )
    def get(self, request: Request, **ids: Any) -> Response:
        query = AuditQuerySerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        later = self.study.events.filter(pk__gt=query.validated_data["after"])
        events = list(later.select_related("user").order_by("pk")[:EVENTS_A_PAGE])
        full = len(events) == EVENTS_A_PAGE
        following = request.build_absolute_uri(f"?after={events[-1].pk}") if full else None
        return Response(AuditPageSerializer({"results": events, "next": following}).data)


in_a_study = [
    path("members/", Members.as_view()),
    path("members/<int:account_id>/", Member.as_view()),
    path("members/<int:account_id>/reset-link/", ResetLink.as_view()),
    path("invitations/", Invitations.as_view()),
    path("invitations/<int:invitation_id>/", Invitation.as_view()),
    path("audit/", AuditLog.as_view()),
]

urlpatterns = [path("studies/<uuid:study_id>/", include(in_a_study))]
