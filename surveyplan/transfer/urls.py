from django.urls import include, path

from surveyplan.transfer import file_pages, roster_pages

_study = [
    path("roster/", roster_pages.roster, name="roster"),
    path("roster/add/", roster_pages.edit_person, name="add-person"),
    path("roster/<int:number>/edit/", roster_pages.edit_person, name="edit-person"),
    path("roster/upload/", file_pages.upload, {"kind": "roster"}, name="upload-roster"),
    path("roster/uploads/<uuid:upload_id>/", file_pages.preview, name="roster-preview"),
    path("files/", file_pages.files, name="files"),
    path("files/reference/", file_pages.upload, {"kind": "reference"}, name="upload-reference"),
    path("files/reports/", file_pages.upload, {"kind": "reports"}, name="upload-reports"),
    path("files/uploads/<uuid:upload_id>/", file_pages.preview, name="preview"),
    path("files/<slug:name>.<slug:suffix>", file_pages.export, name="export"),
]
urlpatterns = [path("studies/<uuid:study_id>/", include(_study))]
