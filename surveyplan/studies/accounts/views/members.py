"""A study's members, and its audit log."""

import json
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from solver.errors import InputError
from surveyplan.files.downloads import table_download
from surveyplan.models import Role, Study
from surveyplan.studies.access import study_page
from surveyplan.studies.accounts import audit_wording, mail, members, resets
from surveyplan.studies.accounts.forms import InvitationForm, RoleForm
from surveyplan.studies.audit import audit
from surveyplan.web.pages import account, page_of


@study_page(Role.COORDINATOR)
def member_list(request: HttpRequest, study: Study) -> HttpResponse:
    form = InvitationForm(request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return _members_page(request, study, form=form)
    invitation, secret = members.invite(study, account(request), **form.cleaned_data)
    return _members_page(
        request,
        study,
        invited=invitation,
        link=request.build_absolute_uri(reverse("join", args=[secret])),
        mailed=mail.mail_invitation(invitation, secret),
    )


@study_page(Role.COORDINATOR)
@require_POST
def change_member(request: HttpRequest, study: Study, account_id: int) -> HttpResponse:
    member = get_object_or_404(study.memberships, user=account_id)
    by, action = account(request), request.POST.get("action")
    form, names = RoleForm(request.POST), {"name": str(member.user), "study": study.name}
    try:
        if action == "reset":
            path = reverse("reset-password", args=[resets.hand_over_link(member, by)])
            link = request.build_absolute_uri(path)
            return _members_page(request, study, resetting=member.user, link=link)
        if action == "remove":
            members.remove_member(member, by)
            messages.success(request, _("%(name)s is no longer a member of %(study)s.") % names)
        elif form.is_valid():
            members.change_role(member, form.cleaned_data["role"], by)
            words = _("%(name)s has a new role in %(study)s: %(role)s.")
            messages.success(request, words % (names | {"role": member.get_role_display()}))
        else:
            raise InputError(_("Choose a role."))
    except InputError as error:
        # The page that they came from may be this route's own, which takes no GET.
        messages.error(request, str(error))
        return redirect("members", study.pk)
    return redirect("studies") if member.user == by else redirect("members", study.pk)


@study_page(Role.COORDINATOR)
@require_POST
def cancel_invitation(request: HttpRequest, study: Study, invitation_id: int) -> HttpResponse:
    invitation = get_object_or_404(study.invitations, pk=invitation_id)
    members.cancel_invitation(invitation, account(request))
    messages.success(request, _("The invitation is cancelled."))
    return redirect("members", study.pk)


def _members_page(request: HttpRequest, study: Study, **shown: Any) -> HttpResponse:
    context = {
        "form": InvitationForm(),
        "members": members.members_of(study),
        "invitations": members.open_invitations(study),
        "can_mail": mail.can_mail(),
    }
    response = render(request, "studies/accounts/members.html", context | shown)
    add_never_cache_headers(response)
    return response


@study_page(Role.COORDINATOR)
def audit_log(request: HttpRequest, study: Study) -> HttpResponse:
    events = study.events.select_related("user").order_by("-pk")
    actions = list(study.events.order_by("action").values_list("action", flat=True).distinct())
    chosen = request.GET.get("action")
    if chosen in actions:
        events = events.filter(action=chosen)
    page = page_of(request, events)
    context = {
        "page": page,
        "entries": map(audit_wording.shown, page),
        "actions": sorted((audit_wording.in_words(action), action) for action in actions),
        "chosen": chosen,
    }
    return render(request, "studies/accounts/audit.html", context)


@study_page(Role.COORDINATOR)
def download_audit_log(request: HttpRequest, study: Study) -> HttpResponse:
    audit(study, account(request), "audit.export")
    events = study.events.order_by("pk").values_list("at", "user__username", "action", "detail")
    rows = [
        [at.isoformat(timespec="seconds"), name or "", action, json.dumps(detail)]
        for at, name, action, detail in events
    ]
    return table_download(f"{study.name} audit log", ["at", "account", "action", "detail"], rows)
