"""Apps, middleware, templates and static files."""

from pathlib import Path

from surveyplan.settings.home import env

DEBUG = env.bool("SURVEYPLAN_DEBUG", False)

INSTALLED_APPS = [
    "surveyplan",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "axes",
    "csp",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "rest_framework",
]

MIDDLEWARE = [
    "surveyplan.server.health.Probes",
    "surveyplan.server.logs.middleware",
    "surveyplan.server.views.wifi_middleware",
    "django.middleware.security.SecurityMiddleware",
    "surveyplan.server.sync_routes.middleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "surveyplan.server.outages.OutageMiddleware",
    "surveyplan.server.request_size.SizeLimit",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "surveyplan.server.languages.PageLanguage",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "surveyplan.studies.accounts.rate_limits.rate_limits",
    "axes.middleware.AxesMiddleware",
]

ROOT_URLCONF = "surveyplan.urls"
WSGI_APPLICATION = "surveyplan.wsgi.application"

# A wheel carries the checkout's top-level templates/ inside the package, where APP_DIRS looks.
_package = Path(__file__).resolve().parent.parent
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [] if (_package / "templates").is_dir() else [_package.parent / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "surveyplan.web.context.navigation",
            ]
        },
    }
]

# Served from where they are installed, so there is no collectstatic step.
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("fr", "Français"), ("es", "Español")]
LOCALE_PATHS = [_package / "locale"]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
LANGUAGE_COOKIE_SAMESITE = "Lax"

TIME_ZONE = env.str("SURVEYPLAN_TIME_ZONE", "UTC")
USE_TZ = True
