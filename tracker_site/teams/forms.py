"""The forms of accounts and teams."""

from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm, UserCreationForm
from django.contrib.auth.models import User

from tracker_site.teams.models import Role, Team
from tracker_site.teams.throttling import ATTEMPT_MEMORY, forgive, may_attempt

TOO_MANY_TRIES = f"Too many tries. Wait {ATTEMPT_MEMORY.seconds // 60} minutes, then try again."
PASSWORD_RULES = "At least 8 characters, and neither a common password nor only digits."
_NAME_RULES = "Letters, digits and @ . + - _"
_EMAIL_USE = "Optional. A link to reset your password would go here."


class Plain(forms.BaseForm):
    """A form whose labels end in no colon."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.label_suffix = ""


class SignInForm(Plain, AuthenticationForm):
    """Django's form, with a limit on failures."""

    error_messages = {**AuthenticationForm.error_messages, "invalid_login": "The name or password is wrong."}

    def clean(self) -> dict[str, Any]:
        subject = f"sign-in {self.cleaned_data.get('username', '')}"
        assert self.request is not None
        if not may_attempt(self.request, subject):
            raise forms.ValidationError(TOO_MANY_TRIES, code="too_many")
        cleaned = super().clean()
        if self.get_user():
            forgive(self.request, subject)
        return cleaned


class SignUpForm(Plain, UserCreationForm):
    """A new account."""

    class Meta(UserCreationForm.Meta):
        fields = ("username", "email")
        help_texts = {"username": _NAME_RULES, "email": _EMAIL_USE}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["password1"].help_text = PASSWORD_RULES
        self.fields["password2"].label, self.fields["password2"].help_text = "Password again", ""


class ProfileForm(Plain, forms.ModelForm):
    """A user's name and address."""

    class Meta:
        model = User
        fields = ("username", "email")
        help_texts = {"username": _NAME_RULES, "email": _EMAIL_USE}

    def clean_username(self) -> str:
        name = self.cleaned_data["username"]
        if User.objects.filter(username__iexact=name).exclude(pk=self.instance.pk).exists():
            raise forms.ValidationError("Someone else has this name.")
        return name


class TeamForm(Plain, forms.ModelForm):
    """A team's name."""

    class Meta:
        model = Team
        fields = ("name",)


class RoleForm(forms.Form):
    """A member's role."""

    role = forms.ChoiceField(choices=Role.choices)


class InvitationForm(RoleForm):
    """Whom to invite, and as what."""

    email = forms.EmailField(required=False, max_length=254)


class TokenForm(forms.Form):
    """What a token is for."""

    name = forms.CharField(max_length=100)
