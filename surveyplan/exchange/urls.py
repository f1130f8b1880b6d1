from django.urls import include, path

from surveyplan.exchange import views

_study = [
    path("roster/upload/", views.upload, {"kind": "roster"}, name="upload-roster"),
    path("roster/uploads/<uuid:upload_id>/", views.preview, name="roster-preview"),
    path("files/", views.files, name="files"),
    path("files/reference/", views.upload, {"kind": "reference"}, name="upload-reference"),
    path("files/reports/", views.upload, {"kind": "reports"}, name="upload-reports"),
    path("files/uploads/<uuid:upload_id>/", views.preview, name="preview"),
    path("files/<slug:name>.<slug:suffix>", views.export, name="export"),
]
urlpatterns = [path("studies/<uuid:study_id>/", include(_study))]
