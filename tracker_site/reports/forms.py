"""The small forms around reports."""

from django import forms

from tracker_site.reports.models import Scoring


class TracksForm(forms.Form):
    """A file of tracks, and what to call them."""

    file = forms.FileField(label="File")
    name = forms.CharField(label="Name", max_length=80, required=False)


class ScoringForm(forms.ModelForm):
    """What counts as a match."""

    class Meta:
        model = Scoring
        fields = ["matching", "within_px", "every"]
        labels = {
            "matching": "A box matches a label when",
            "within_px": "Distance between centres (px)",
            "every": "One frame in how many is labelled",
        }
        help_texts = {
            "within_px": "About half a body length.",
            "every": "Leave it empty and the labels tell.",
        }
