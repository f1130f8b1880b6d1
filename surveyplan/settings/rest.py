"""The REST API and its OpenAPI document."""

from surveyplan import __version__

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["api.authentication.BearerAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "api.errors.handle",
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}

SPECTACULAR_SETTINGS = {
    "TITLE": "surveyplan",
    "VERSION": __version__,
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "DESCRIPTION": "Send `Authorization: Bearer TOKEN`: an account's, or an enumerator's for the "
    "calls under *device*. Ids are strings. Every error has a `detail` in plain words.",
    # Several fields share a name, and each set of values needs a name of its own.
    "ENUM_NAME_OVERRIDES": {
        "JobStatusEnum": "surveyplan.models.jobs.Job.Status",
        "ReceiptStatusEnum": "surveyplan.fieldwork.reports.intake.STATUSES",
        "SurveyModelEnum": "surveyplan.seeds.options.SURVEY_MODELS",
    },
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "REDOC_DIST": "SIDECAR",
}
