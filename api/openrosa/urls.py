from django.urls import path

from api.openrosa import views

# Collect appends these names to the server's URL, with no trailing slash.
urlpatterns = [
    path("<str:token>/formList", views.form_list, name="openrosa-forms"),
    path("<str:token>/form.xml", views.form, name="openrosa-form"),
    path("<str:token>/manifest", views.manifest, name="openrosa-manifest"),
    path("<str:token>/media/<str:name>", views.media, name="openrosa-media"),
    path("<str:token>/submission", views.submission, name="openrosa-submission"),
]
