"""Secrets, hosts, TLS, logins and what a browser may load."""

from datetime import timedelta
from urllib.parse import urlsplit

from csp.constants import NONE, SELF
from django.core.exceptions import ImproperlyConfigured

from surveyplan.settings.home import env, stored_secret_key

SECRET_KEY = env.str("SURVEYPLAN_SECRET_KEY", "") or stored_secret_key()

# `serve --host` adds the address that it listens on.
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]"]
ALLOWED_HOSTS += env.list("SURVEYPLAN_ALLOWED_HOSTS", default=[])
#: Where phones come in, by scheme. `serve --wifi` fills it.
WIFI_ORIGINS: dict[str, str] = {}

# Behind a proxy that ends TLS and sets X-Forwarded-Proto itself.
if env.bool("SURVEYPLAN_HTTPS", False):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = True
    SECURE_HSTS_PRELOAD = True
    SESSION_COOKIE_SECURE = True
    CSRF_COOKIE_SECURE = True

# A translation page or a paper sheet posts a box for each question and choice.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 10_000

LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = "login"
PASSWORD_RESET_TIMEOUT = 24 * 3600

AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]

# By name and address together, so that one person's mistakes do not lock out their office.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 10
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_VERBOSE = False
AXES_CLIENT_IP_CALLABLE = "surveyplan.studies.accounts.rate_limits.client_address"
AXES_LOCKOUT_TEMPLATE = "studies/accounts/locked_out.html"
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False

#: Requests a minute in each web process: with one token; from one address with no good token;
#: and from one address to the forms that need no login.
RATE_LIMITS = {
    "token": env.int("SURVEYPLAN_TOKEN_RATE", 12_000),
    "address": env.int("SURVEYPLAN_ADDRESS_RATE", 1_200),
    "login": env.int("SURVEYPLAN_LOGIN_RATE", 120),
}

#: The address that links in e-mails start with. Empty where there is no mail server.
MAIL_LINKS_TO = ""
if _mail_server := env.str("SURVEYPLAN_EMAIL_URL", ""):
    MAIL_LINKS_TO = env.str("SURVEYPLAN_URL", "").rstrip("/")
    if not MAIL_LINKS_TO.startswith(("http://", "https://")):
        raise ImproperlyConfigured(
            "To send e-mail, also set SURVEYPLAN_URL, such as https://survey.example.org."
        )
    globals().update(env.email_url_config(_mail_server))
    EMAIL_TIMEOUT = 10
    DEFAULT_FROM_EMAIL = env.str(
        "SURVEYPLAN_EMAIL_FROM", f"surveyplan@{urlsplit(MAIL_LINKS_TO).hostname}"
    )

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:", "blob:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}
