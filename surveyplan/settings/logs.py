"""What is logged, to standard error."""

from django.core.exceptions import ImproperlyConfigured

from surveyplan.settings.home import env

LOG_LEVEL = env.str("SURVEYPLAN_LOG_LEVEL", "").upper()
if LOG_LEVEL not in ("", "INFO", "WARNING", "ERROR"):
    raise ImproperlyConfigured("SURVEYPLAN_LOG_LEVEL must be info, warning or error.")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"json": {"()": "surveyplan.server.logs.JsonFormatter"}},
    "filters": {
        "exceptions": {
            "()": "django.utils.log.CallbackFilter",
            "callback": lambda record: bool(record.exc_info),
        }
    },
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "json"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "surveyplan": {"level": LOG_LEVEL} if LOG_LEVEL else {},
        # Without Django's own handlers, which print paths and mail whole requests.
        "django": {"handlers": [], "level": "WARNING"},
        # Every request has a line of ours already.
        "django.request": {"filters": ["exceptions"]},
        "axes": {"level": "ERROR"},
    },
}
