"""Changing a password, and resetting a forgotten one."""

import time
from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth import views as auth
from django.contrib.auth.forms import PasswordChangeForm, PasswordResetForm, SetPasswordForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from tracker_site.teams import access
from tracker_site.teams.forms import PASSWORD_RULES, TOO_MANY_TRIES
from tracker_site.teams.notices import notice
from tracker_site.teams.throttling import forgive, may_attempt

_EXCUSED_UNTIL = "old_password_excused_until"
_EXCUSE_S = 3600


def excuse_old_password(request: HttpRequest) -> None:
    """For a while, let this browser set a password without knowing the old one."""
    request.session[_EXCUSED_UNTIL] = time.time() + _EXCUSE_S


@sensitive_post_parameters()
@require_http_methods(["GET", "POST"])
def change(request: HttpRequest) -> HttpResponse:
    """Set a new password, which signs the user out everywhere else."""
    user = access.signed_in(request)
    excused = not user.has_usable_password() or time.time() < request.session.get(_EXCUSED_UNTIL, 0)
    form = _worded((SetPasswordForm if excused else PasswordChangeForm)(user, request.POST or None))
    subject = f"sign-in {user.username}"
    if form.is_bound and not may_attempt(request, subject):
        return notice(request, "Not now", TOO_MANY_TRIES, 429)
    if form.is_valid():
        forgive(request, subject)
        update_session_auth_hash(request, form.save())
        request.session.pop(_EXCUSED_UNTIL, None)
        messages.success(request, "Your password is set.")
        return redirect("teams:account")
    return render(
        request, "teams/form.html", {"heading": "Set a new password", "form": form, "button": "Save"}
    )


@require_http_methods(["GET", "POST"])
def ask_for_reset(request: HttpRequest) -> HttpResponse:
    """Mail a reset link. The answer does not tell whether the address is known."""
    # A site that answers to any name would mail a link to whichever host a stranger named.
    if not settings.EMAIL_HOST or "*" in settings.ALLOWED_HOSTS:
        return render(request, "teams/reset_without_mail.html")
    form = PasswordResetForm(request.POST or None, label_suffix="")
    if not form.is_valid():
        context = {"heading": "Reset your password", "form": form, "button": "Send me a link"}
        return render(request, "teams/form.html", context)
    if not may_attempt(request, f"reset {form.cleaned_data['email']}"):
        return notice(request, "Not now", TOO_MANY_TRIES, 429)
    form.save(request=request, use_https=request.is_secure(), email_template_name="teams/reset_mail.txt")
    return notice(request, "Look in your mail", "If an account has this address, a link is on its way there.")


class Reset(auth.PasswordResetConfirmView):
    """Where the mailed link leads."""

    template_name = "teams/reset.html"
    extra_context = {"heading": "Set a new password", "button": "Save and sign in"}
    post_reset_login = True
    success_url = reverse_lazy("library:home")

    def get_form(self, form_class: Any = None) -> SetPasswordForm:
        return _worded(super().get_form(form_class))


def _worded(form: SetPasswordForm) -> SetPasswordForm:
    form.label_suffix = ""
    form.fields["new_password1"].help_text = PASSWORD_RULES
    form.fields["new_password2"].label, form.fields["new_password2"].help_text = "New password again", ""
    return form
