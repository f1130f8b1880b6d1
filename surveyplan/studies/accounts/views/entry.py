"""The ways in: logging in, accepting an invitation, and resetting a password."""

from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.forms import PasswordResetForm
from django.contrib.auth.models import User
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache

from solver.errors import InputError
from surveyplan.studies.accounts import mail, members, resets
from surveyplan.studies.accounts.forms import NewAccountForm, NewPasswordForm
from surveyplan.studies.accounts.users import create_user, reset_password
from surveyplan.web.pages import account

BACKEND = "django.contrib.auth.backends.ModelBackend"


def no_accounts() -> bool:
    return not User.objects.exists()


@never_cache
def join(request: HttpRequest, secret: str) -> HttpResponse:
    invitation = members.find_invitation(secret)
    if invitation is None:
        return render(request, "studies/accounts/dead_link.html", status=404)
    form = NewAccountForm(request.POST if request.method == "POST" else None)
    try:
        if request.method == "POST" and request.user.is_authenticated:
            members.accept_invitation(invitation, account(request))
            return redirect("study", invitation.study_id)
        if form.is_valid():
            given = form.cleaned_data
            with transaction.atomic():
                user = create_user(given["username"], given["password"], given["email"])
                members.accept_invitation(invitation, user)
            login(request, user, BACKEND)
            return redirect("study", invitation.study_id)
    except InputError as error:
        messages.error(request, str(error))
    return render(request, "studies/accounts/join.html", {"invitation": invitation, "form": form})


def forgotten(request: HttpRequest) -> HttpResponse:
    form = PasswordResetForm(request.POST if request.method == "POST" else None)
    if mail.can_mail() and form.is_valid():
        resets.mail_links(form.cleaned_data["email"])
        messages.success(request, _("If an account has that address, a link is on its way."))
        return redirect("login")
    return render(
        request, "studies/accounts/forgotten.html", {"form": form, "can_mail": mail.can_mail()}
    )


@never_cache
def reset(request: HttpRequest, secret: str) -> HttpResponse:
    user = resets.account_to_reset(secret)
    if user is None:
        return render(request, "studies/accounts/dead_link.html", status=404)
    form = NewPasswordForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        try:
            reset_password(user, form.cleaned_data["password"])
        except InputError as error:
            form.add_error("password", str(error))
        else:
            login(request, user, BACKEND)
            messages.success(request, _("Your password is set, and any API tokens are revoked."))
            return redirect("account")
    return render(request, "studies/accounts/reset.html", {"form": form, "name": user.username})
