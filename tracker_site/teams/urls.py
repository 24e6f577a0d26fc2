from django.contrib.auth.views import LogoutView
from django.urls import path

from tracker_site.teams.views import signing_in

app_name = "teams"
urlpatterns = [
    path("sign-in/", signing_in.sign_in, name="sign_in"),
    path("sign-in/<slug:secret>", signing_in.sign_in_once, name="sign_in_once"),
    path("sign-out/", LogoutView.as_view(), name="sign_out"),
]
