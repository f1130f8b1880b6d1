"""Making accounts and setting their passwords."""

from axes.utils import reset as lift_lockout
from django.contrib.auth.models import User
from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import IntegrityError, transaction
from django.utils.crypto import get_random_string
from django.utils.translation import gettext as _

from solver.errors import InputError
from surveyplan.studies.audit import audit
from surveyplan.studies.tokens import revoke_token

# Without 0, o, 1, l and i, which people misread when they copy a password by hand.
LEGIBLE = "abcdefghjkmnpqrstuvwxyz23456789"


def new_password() -> str:
    """79 random bits, in four groups."""
    return "-".join(get_random_string(4, LEGIBLE) for _group in range(4))


def find_user(name: str) -> User | None:
    name = User.normalize_username(name.strip())
    return User.objects.filter(username__iexact=name).first() if name.isprintable() else None


def create_user(name: str, password: str, email: str = "") -> User:
    user = User(username=User.normalize_username(name.strip()), email=email.strip())
    try:
        user.clean_fields(exclude=["password"])
    except ValidationError as error:
        if "email" in error.message_dict:
            raise InputError(_("That is not an e-mail address.")) from error
        raise InputError(
            _("A username has 1 to 150 letters, digits and @ . + - _ characters, with no spaces.")
        ) from error
    taken = InputError(_("There is already an account named %(name)s.") % {"name": user.username})
    if find_user(user.username):
        raise taken
    _choose_password(user, password)
    try:
        with transaction.atomic():
            user.save()
            audit(None, user, "account.create")
    except IntegrityError as error:
        raise taken from error
    return user


@transaction.atomic
def change_password(user: User, password: str, action: str = "password.change") -> None:
    """For someone who knows the old password. Their other sessions end; their tokens stay."""
    _choose_password(user, password)
    user.save(update_fields=["password"])
    user.reset_links.all().delete()
    audit(None, user, action)


@transaction.atomic
def reset_password(user: User, password: str) -> None:
    """For a lost password. Whoever found it may have made tokens, so those go too."""
    change_password(user, password, "password.reset")
    for token in user.tokens.filter(revoked_at=None):
        revoke_token(token, user)
    lift_lockout(username=user.username)


@transaction.atomic
def set_email(user: User, email: str) -> None:
    user.email = email
    user.save(update_fields=["email"])
    user.reset_links.filter(created_by=None).delete()
    audit(None, user, "account.email")


def _choose_password(user: User, password: str) -> None:
    try:
        validate_password(password, user)
    except ValidationError as error:
        raise InputError(" ".join(error.messages)) from error
    user.set_password(password)
