from django.contrib.auth.views import LoginView, LogoutView
from django.urls import include, path

from surveyplan.studies.accounts.views import account, entry, members

in_a_study = [
    path("members/", members.member_list, name="members"),
    path("members/<int:account_id>/", members.change_member, name="change-member"),
    path(
        "members/invitations/<int:invitation_id>/cancel/",
        members.cancel_invitation,
        name="cancel-invitation",
    ),
    path("audit/", members.audit_log, name="audit"),
    path("audit/download/", members.download_audit_log, name="download-audit"),
]

login = LoginView.as_view(
    template_name="studies/accounts/login.html", extra_context={"no_accounts": entry.no_accounts}
)

urlpatterns = [
    path("login/", login, name="login"),
    path("logout/", LogoutView.as_view(), name="logout"),
    path("join/<str:secret>/", entry.join, name="join"),
    path("reset/", entry.forgotten, name="forgotten-password"),
    path("reset/<str:secret>/", entry.reset, name="reset-password"),
    path("account/", account.own_account, name="account"),
    path("account/tokens/<int:token_id>/revoke/", account.revoke, name="revoke-own-token"),
    path("studies/<uuid:study_id>/", include(in_a_study)),
]
