"""Signing in."""

from django.contrib.auth import login
from django.contrib.auth.views import LoginView
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from tracker_site.teams.accounts import use_sign_in_link
from tracker_site.teams.forms import SignInForm
from tracker_site.teams.notices import notice

sign_in = LoginView.as_view(template_name="teams/sign_in.html", form_class=SignInForm)


def sign_in_once(request: HttpRequest, secret: str) -> HttpResponse:
    """Follow a one-time link."""
    if user := use_sign_in_link(secret):
        login(request, user)
    elif not request.user.is_authenticated:
        return notice(request, "This link has been used or has expired", "Ask for a new one.", 404)
    return redirect("library:home")
