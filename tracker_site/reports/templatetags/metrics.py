"""Metrics in templates."""

import json
from collections.abc import Mapping
from typing import Any

from django import template
from django.utils.html import format_html
from django.utils.safestring import SafeString

from tracker_site.footage.models import Truth, Video
from tracker_site.runs.models import Run
from tracking.evaluation.glossary import as_shown

register = template.Library()
register.filter("shown", as_shown)


@register.simple_tag
def metric_cell(
    metrics: Mapping[str, float], name: str, best: Mapping[str, float] | None = None
) -> SafeString:
    """A table's cell with one metric, marked if no rival does better."""
    value = metrics[name]
    if best and best.get(name) == value:
        pattern = (
            '<td class="number best" data-metric="{}">{}<span class="visually-hidden"> (best)</span></td>'
        )
    else:
        pattern = '<td class="number" data-metric="{}">{}</td>'
    return format_html(pattern, name, as_shown(value))


@register.simple_tag(takes_context=True)
def frame_link(context: template.Context, run: Run, first: int, last: int | None = None) -> str:
    """Frames as a link that shows the first of them with any truth; in a downloaded report, as text."""
    text = str(first) if last in (None, first) else f"{first}\N{EN DASH}{last}"
    if context.get("offline"):
        return text
    return format_html('<a href="{}?frame={}&amp;truth">{}</a>', run.get_absolute_url(), first, text)


@register.filter
def points(share: float) -> str:
    """A change in a metric, in percentage points."""
    return f"{100 * share:+.1f}"


@register.filter
def setting(value: Any) -> str:
    """A setting's value as people would type it."""
    return "automatic" if value is None else value if isinstance(value, str) else json.dumps(value)


@register.simple_tag
def truth_name(video: Video) -> str:
    """The name of a video's truth, without loading the labels; empty if it has none."""
    return Truth.objects.filter(video=video).values_list("name", flat=True).first() or ""
