"""The library's forms."""

from django import forms

from tracker_site.library.search import Order, State
from tracker_site.runs.retention import LONGEST_DAYS
from tracking.trackers.catalogue import TRACKERS


class SearchForm(forms.Form):
    """Which videos to list."""

    q = forms.CharField(max_length=200, required=False)
    tag = forms.CharField(max_length=100, required=False)
    state = forms.ChoiceField(choices=[("", "Any state"), *State.choices], required=False)
    order = forms.ChoiceField(choices=Order.choices, required=False)

    state.widget.attrs["aria-label"], order.widget.attrs["aria-label"] = "State", "Order"

    def clean_tag(self) -> list[str]:
        return [self.cleaned_data["tag"]] if self.cleaned_data["tag"] else []


class TrackerForm(forms.Form):
    """A tracker in place of the set-up's."""

    tracker = forms.ChoiceField(choices=[(name, name) for name in TRACKERS], required=False)


class TagsForm(forms.Form):
    """Tags, with commas between them."""

    tags = forms.CharField(required=False)


class VideoForm(TagsForm):
    """A video's name and tags, and what the page first showed of them."""

    name = forms.CharField(max_length=255)
    shown_name = forms.CharField(required=False)
    shown_tags = forms.CharField(required=False)


class RunNameForm(forms.Form):
    """A run's name. Without one, it goes by its tracker's."""

    name = forms.CharField(max_length=255, required=False)


class RetentionForm(forms.Form):
    """For how long a team keeps its videos' pictures. Empty is for ever."""

    days = forms.IntegerField(min_value=1, max_value=LONGEST_DAYS, required=False)
