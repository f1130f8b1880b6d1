from django.urls import path

from surveyplan.jobs import views

urlpatterns = [
    path("jobs/<uuid:job_id>/", views.progress, name="job"),
    path("jobs/<uuid:job_id>/cancel/", views.cancel, name="job-cancel"),
]
