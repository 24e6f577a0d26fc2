from django.contrib.auth.views import LogoutView
from django.urls import path

from tracker_site.teams.views import account, passwords, signing_in, teams

app_name = "teams"
urlpatterns = [
    path("sign-in/", signing_in.sign_in, name="sign_in"),
    path("sign-in/<slug:secret>", signing_in.sign_in_once, name="sign_in_once"),
    path("sign-up/", signing_in.sign_up, name="sign_up"),
    path("sign-out/", LogoutView.as_view(), name="sign_out"),
    path("join/<slug:secret>", signing_in.join, name="join"),
    path("account/", account.account, name="account"),
    path("account/password/", passwords.change, name="change_password"),
    path("account/reset/", passwords.ask_for_reset, name="ask_for_reset"),
    path("account/reset/<uidb64>/<token>/", passwords.Reset.as_view(), name="reset"),
    path("account/tokens/", account.add_token, name="add_token"),
    path("account/tokens/<uuid:token_id>/revoke", account.revoke_token, name="revoke_token"),
    path("teams/", teams.team_list, name="list"),
    path("teams/<uuid:team_id>/", teams.team_page, name="team"),
    path("teams/<uuid:team_id>/switch", teams.switch, name="switch"),
    path("teams/<uuid:team_id>/rename", teams.rename, name="rename"),
    path("teams/<uuid:team_id>/delete", teams.delete, name="delete"),
    path("teams/<uuid:team_id>/leave", teams.leave, name="leave"),
    path("teams/<uuid:team_id>/invite", teams.invite, name="invite"),
    path("invitations/<uuid:invitation_id>/withdraw", teams.withdraw, name="withdraw"),
    path("members/<uuid:member_id>/role", teams.change_role, name="change_role"),
    path("members/<uuid:member_id>/remove", teams.remove, name="remove"),
]
