from typing import Any

from django import forms
from django.contrib.auth.forms import UsernameField
from django.contrib.auth.models import User
from django.utils.translation import gettext_lazy as _

from surveyplan.models import Role
from surveyplan.models.studies import NAME_LENGTH


def _password(label: Any, autocomplete: str, help_text: Any = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": autocomplete})
    return forms.CharField(label=label, strip=False, widget=widget, help_text=help_text)


class NewPasswordForm(forms.Form):
    password = _password(
        _("New password"),
        "new-password",
        _("At least 8 characters. A few unrelated words do well."),
    )
    again = _password(_("The same again"), "new-password")

    def clean_again(self) -> str:
        if self.cleaned_data["again"] != self.data.get(self.add_prefix("password")):
            raise forms.ValidationError(_("The two passwords differ."))
        return str(self.cleaned_data["again"])


class NewAccountForm(NewPasswordForm):
    username = UsernameField(label=_("Username"), max_length=150)
    email = forms.EmailField(label=_("E-mail (optional)"), required=False, max_length=254)
    field_order = ["username", "email"]


class ConfirmedForm(forms.Form):
    """Asks for the password, so that a browser left open is not enough to take the account."""

    current = _password(_("Current password"), "current-password")

    def __init__(self, user: User, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user

    def clean_current(self) -> str:
        if not self.user.check_password(self.cleaned_data["current"]):
            raise forms.ValidationError(_("That is not your password."))
        return ""


class ChangePasswordForm(ConfirmedForm, NewPasswordForm):
    field_order = ["current"]


class EmailForm(ConfirmedForm):
    email = forms.EmailField(label=_("E-mail"), required=False, max_length=254)
    field_order = ["email"]


class TokenForm(forms.Form):
    label = forms.CharField(label=_("What is the token for?"), max_length=NAME_LENGTH)


class RoleForm(forms.Form):
    role = forms.ChoiceField(label=_("Role"), choices=Role.choices, initial=Role.PLANNER)


class InvitationForm(RoleForm):
    invitee = forms.CharField(label=_("Name or e-mail"), max_length=NAME_LENGTH)
    field_order = ["invitee"]
