from django.urls import path

from surveyplan.server import views

urlpatterns = [
    path("wifi/", views.steps, name="wifi"),
    path("wifi/certificate.crt", views.certificate, name="wifi-certificate"),
]
