"""The plot of a report."""

from typing import Any

_KINDS = {"FN": ("Misses", "#e69f00"), "FP": ("False boxes", "#56b4e9")}
_SWITCH_COLOUR = "#cc79a7"


def errors_over_time(counts: dict[str, Any]) -> dict[str, Any]:
    """Stacked bars of misses and false boxes. Switches are far fewer, so they get a strip of their own."""
    frames, width = counts["frames"], counts["frames_per_bar"]
    bar = {"type": "bar", "x": frames, "width": width * 0.85, "offset": 0}
    data = [
        bar | {"name": name, "y": counts[kind], "marker": {"color": colour}}
        for kind, (name, colour) in _KINDS.items()
    ]
    data.append(
        bar | {"name": "Switches", "y": counts["IDSW"], "yaxis": "y2", "marker": {"color": _SWITCH_COLOUR}}
    )
    upright = {"rangemode": "nonnegative", "fixedrange": True}
    most_switches = max(1, *counts["IDSW"])
    return {
        "data": data,
        "layout": {
            "barmode": "stack",
            "hovermode": "x unified",
            "legend": {"traceorder": "normal"},
            "xaxis": {"title": {"text": "Frame"}},
            "yaxis": upright
            | {"domain": [0, 0.72], "title": {"text": f"Per {width:,} frames" if width > 1 else "Per frame"}},
            "yaxis2": upright
            | {"domain": [0.8, 1], "range": [0, most_switches], "tickvals": [0, most_switches]},
        },
    }
