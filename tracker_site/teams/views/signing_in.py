"""Ways in: a password, a one-time link, an invitation, or open sign-up."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.models import User
from django.contrib.auth.views import LoginView
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_GET, require_http_methods

from tracker_site.teams import access, accounts, members
from tracker_site.teams.forms import TOO_MANY_TRIES, SignInForm, SignUpForm
from tracker_site.teams.models import Invitation
from tracker_site.teams.notices import notice
from tracker_site.teams.throttling import may_attempt
from tracker_site.teams.views.passwords import excuse_old_password

sign_in = LoginView.as_view(
    template_name="teams/sign_in.html",
    form_class=SignInForm,
    extra_context={"open_sign_up": lambda: settings.OPEN_SIGN_UP},
)


@require_GET
def sign_in_once(request: HttpRequest, secret: str) -> HttpResponse:
    """Follow a one-time link."""
    if user := accounts.use_sign_in_link(secret):
        login(request, user)
        excuse_old_password(request)
    elif not request.user.is_authenticated:
        advice = "Sign in with your password, or have a new link made: unbraid manage sign_in_link NAME"
        return notice(request, "This link has been used or has expired", advice, 404)
    return redirect("library:home")


@require_http_methods(["GET", "POST"])
def sign_up(request: HttpRequest) -> HttpResponse:
    """Make an account and a team, where the operator allows it."""
    if not settings.OPEN_SIGN_UP:
        return notice(request, "Sign-up is by invitation", "Ask a team's owner for a link.", 404)
    form = SignUpForm(request.POST or None)
    if form.is_valid():
        if may_attempt(request, "sign-up"):
            with transaction.atomic():
                user = form.save()
                accounts.add_own_team(user)
            login(request, user)
            return redirect("library:home")
        form.add_error(None, TOO_MANY_TRIES)
    return render(
        request, "teams/form.html", {"heading": "Make an account", "form": form, "button": "Sign up"}
    )


@require_http_methods(["GET", "POST"])
def join(request: HttpRequest, secret: str) -> HttpResponse:
    """Accept an invitation, with a new account or with one's own."""
    invitation = members.find_invitation(secret)
    if invitation is None:
        advice = "It has been used, withdrawn or has expired. Ask the team's owner for a new one."
        return notice(request, "This invitation is no longer open", advice, 404)
    form = SignUpForm(request.POST or None, initial={"email": invitation.email})
    if request.method == "POST" and (request.user.is_authenticated or form.is_valid()):
        _enter(request, invitation, form)
        return redirect("library:home")
    return render(request, "teams/join.html", {"invitation": invitation, "form": form})


def _enter(request: HttpRequest, invitation: Invitation, form: SignUpForm) -> None:
    with transaction.atomic():
        user = request.user if isinstance(request.user, User) else form.save()
        members.accept(invitation, user)
    if not request.user.is_authenticated:
        login(request, user)
    access.choose_team(request, invitation.team)
    messages.success(request, f"You are in {invitation.team}.")
