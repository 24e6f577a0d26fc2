"""The forms of accounts and teams."""

from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm

from tracker_site.teams.throttling import ATTEMPT_MEMORY, forgive, may_attempt

TOO_MANY_TRIES = f"Too many tries. Wait {ATTEMPT_MEMORY.seconds // 60} minutes, then try again."


class SignInForm(AuthenticationForm):
    """Django's form, with a limit on failures."""

    error_messages = AuthenticationForm.error_messages | {"invalid_login": "The name or password is wrong."}

    def clean(self) -> dict[str, Any]:
        subject = f"sign-in {self.cleaned_data.get('username', '')}"
        assert self.request is not None
        if not may_attempt(self.request, subject):
            raise forms.ValidationError(TOO_MANY_TRIES, code="too_many")
        cleaned = super().clean()
        if self.get_user():
            forgive(self.request, subject)
        return cleaned
