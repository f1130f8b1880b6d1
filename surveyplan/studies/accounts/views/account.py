"""One's own account: password, e-mail address and API tokens."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from solver.errors import InputError
from surveyplan.models import AuditEvent
from surveyplan.studies.accounts import users
from surveyplan.studies.accounts.forms import ChangePasswordForm, EmailForm, TokenForm
from surveyplan.studies.accounts.mail import can_mail
from surveyplan.studies.tokens import issue_token, revoke_token
from surveyplan.web.pages import account


@never_cache
@login_required
def own_account(request: HttpRequest) -> HttpResponse:
    user = account(request)
    posted = {request.POST.get("form"): request.POST}
    password = ChangePasswordForm(user, posted.get("password"), auto_id="password_%s")
    email = EmailForm(user, posted.get("email"), auto_id="email_%s", initial={"email": user.email})
    token = TokenForm(posted.get("token"))
    secret = None
    if password.is_valid():
        try:
            users.change_password(user, password.cleaned_data["password"])
        except InputError as error:
            password.add_error("password", str(error))
        else:
            update_session_auth_hash(request, user)
            messages.success(request, _("Your password is changed. Other browsers are logged out."))
            return redirect("account")
    if email.is_valid():
        users.set_email(user, email.cleaned_data["email"])
        messages.success(request, _("Your e-mail address is saved."))
        return redirect("account")
    if token.is_valid():
        secret = issue_token(user=user, label=token.cleaned_data["label"])
        token = TokenForm()
    context = {
        "password_form": password,
        "email_form": email,
        "token_form": token,
        "secret": secret,
        "can_mail": can_mail(),
        "tokens": user.tokens.filter(revoked_at=None).order_by("pk"),
        "events": AuditEvent.objects.filter(user=user, study=None).order_by("-pk")[:10],
    }
    return render(request, "studies/accounts/account.html", context)


@login_required
@require_POST
def revoke(request: HttpRequest, token_id: int) -> HttpResponse:
    user = account(request)
    revoke_token(get_object_or_404(user.tokens, pk=token_id), user)
    messages.success(request, _("The token is revoked."))
    return redirect("account")
