from django.contrib.auth.views import LoginView, LogoutView
from django.urls import include, path

from surveyplan.accounts import account_page, entry_pages, study_pages

in_a_study = [
    path("members/", study_pages.member_list, name="members"),
    path("members/<int:account_id>/", study_pages.change_member, name="change-member"),
    path(
        "members/invitations/<int:invitation_id>/cancel/",
        study_pages.cancel_invitation,
        name="cancel-invitation",
    ),
    path("audit/", study_pages.audit_log, name="audit"),
    path("audit/download/", study_pages.download_audit_log, name="download-audit"),
]

login = LoginView.as_view(
    template_name="accounts/login.html", extra_context={"no_accounts": entry_pages.no_accounts}
)

urlpatterns = [
    path("login/", login, name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("join/<str:secret>/", entry_pages.join, name="join"),
    path("reset/", entry_pages.forgotten, name="forgotten-password"),
    path("reset/<str:secret>/", entry_pages.reset, name="reset-password"),
    path("account/", account_page.own_account, name="account"),
    path("account/tokens/<int:token_id>/revoke/", account_page.revoke, name="revoke-own-token"),
    path("studies/<uuid:study_id>/", include(in_a_study)),
]
