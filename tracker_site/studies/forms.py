"""The forms of a study's pages."""

from django import forms

from tracking.studies.sheet import LONGEST_CELL

LINK_DAYS = {30: "For 30 days", 7: "For a week", 365: "For a year"}


class NewStudyForm(forms.Form):
    """A name, and perhaps a sheet."""

    name = forms.CharField(max_length=200)
    sheet = forms.FileField(required=False)


class ChoicesForm(forms.Form):
    """What a study asks."""

    by = forms.CharField(max_length=LONGEST_CELL, required=False)
    measure = forms.CharField(max_length=LONGEST_CELL, required=False)


class SettingsForm(forms.Form):
    """How a study's runs are measured."""

    name = forms.CharField(max_length=200)
    layout_video = forms.UUIDField(required=False)
    bin_s = forms.FloatField(label="Time bins", min_value=0.01, max_value=1e8, required=False)


class SheetForm(forms.Form):
    """One change to a sheet."""

    action = forms.ChoiceField(
        choices=[(each, each) for each in ("cell", "run", "column", "copy", "remove", "match", "upload")]
    )
    row = forms.IntegerField(min_value=0, max_value=2**53, required=False)
    title = forms.CharField(max_length=LONGEST_CELL, required=False)
    text = forms.CharField(max_length=LONGEST_CELL, required=False)
    sheet = forms.FileField(required=False)


class AnswerForm(forms.Form):
    """A reviewer's answer to one doubt."""

    run = forms.UUIDField()
    number = forms.IntegerField(min_value=0, max_value=2**31)
    seen = forms.IntegerField(min_value=0, max_value=2**31)
    answer = forms.ChoiceField(choices=[(each, each) for each in ("right", "wrong", "undo")])


class LinkForm(forms.Form):
    """How long a link works."""

    days = forms.TypedChoiceField(choices=LINK_DAYS, coerce=int)
