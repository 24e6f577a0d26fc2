"""`{{ video.duration_s|clock }}`."""

from django import template

register = template.Library()


@register.filter
def clock(seconds: float) -> str:
    """A length of time as a player shows it: 0:07, 12:30, 1:02:03."""
    minutes, rest = divmod(round(seconds), 60)
    return f"{minutes}:{rest:02}" if minutes < 60 else f"{minutes // 60}:{minutes % 60:02}:{rest:02}"
