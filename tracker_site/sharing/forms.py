"""The forms of shares, links and comments."""

from datetime import datetime, timedelta

from django import forms
from django.utils import timezone

from tracker_site.sharing.models import LONGEST_COMMENT

LINK_LIVES = (
    ("", "Until revoked"),
    (1, "For a day"),
    (7, "For a week"),
    (30, "For 30 days"),
    (365, "For a year"),
)


class ShareForm(forms.Form):
    """With whom to share."""

    to = forms.CharField(max_length=200)
    pictures = forms.BooleanField(required=False)
    blurred = forms.BooleanField(required=False)


class LinkForm(forms.Form):
    """What a link opens, and for how long."""

    expires = forms.TypedChoiceField(choices=LINK_LIVES, coerce=int, empty_value=None, required=False)
    frame = forms.IntegerField(required=False)
    pictures = forms.BooleanField(required=False)
    blurred = forms.BooleanField(required=False)

    def clean_expires(self) -> datetime | None:
        days = self.cleaned_data["expires"]
        return timezone.now() + timedelta(days=days) if days else None


class CommentForm(forms.Form):
    """A comment."""

    text = forms.CharField(max_length=LONGEST_COMMENT)
    frame = forms.IntegerField(required=False)
