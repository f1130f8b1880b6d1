from django.contrib.auth.models import User
from django.test import Client

PASSWORD = "a long test password"
NEW_PASSWORD = {"password": "three odd words", "again": "three odd words"}


def member(study, name, role):
    user = User.objects.create_user(name, f"{name}@example.org", PASSWORD)
    study.memberships.create(user=user, role=role)
    return user


def browser_of(user):
    client = Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client


def log_in(name, password, **request):
    """302 for a login, 200 for a wrong password, 429 for a lockout."""
    return Client().post("/login/", {"username": name, "password": password}, **request).status_code
