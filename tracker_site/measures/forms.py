"""What the address of a page of measures can say."""

from typing import Any

from django import forms
from django.http import QueryDict

from tracker_site.measures.tables import TITLES
from tracking.analytics.bins import USUAL_LENGTHS_S

_SPANS = ((86400, "day"), (3600, "hour"), (60, "minute"), (1, "second"))


class ViewForm(forms.Form):
    """How the figures are shown."""

    bin = forms.FloatField(min_value=1e-3, max_value=1e9, required=False)
    table = forms.ChoiceField(choices=TITLES, required=False)
    sort = forms.CharField(required=False, strip=False)
    page = forms.IntegerField(required=False)
    format = forms.ChoiceField(choices={"csv": "CSV", "xlsx": "Workbook"}, required=False)
    retry = forms.BooleanField(required=False)
    line = forms.CharField(required=False)
    direction = forms.CharField(required=False)


def view_of(query: QueryDict) -> dict[str, Any]:
    """The choices in an address. One that makes no sense is None, as if it were not there."""
    form = ViewForm(query)
    form.is_valid()
    return {name: form.cleaned_data.get(name) or None for name in form.fields}


def bin_choices(duration_s: float, chosen_s: float) -> list[tuple[str, str, bool]]:
    """Value, words and whether it is the chosen one, for each length of bin that suits a recording."""
    suiting = [length for length in USUAL_LENGTHS_S if duration_s / 2000 < length <= max(duration_s * 4, 900)]
    return [(f"{length:g}", _in_words(length), length == chosen_s) for length in sorted({*suiting, chosen_s})]


def _in_words(length_s: float) -> str:
    span_s, word = next((span for span in _SPANS if length_s % span[0] == 0), _SPANS[-1])
    return f"{length_s / span_s:g} {word}{'s' * (length_s != span_s)}"
