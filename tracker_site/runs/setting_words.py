"""What the pages call each setting: in its field, in a badge, in a table and in a refusal."""

import re
from collections.abc import Mapping
from typing import Any

from tracking.pipeline.setting_values import EXAMPLES, FIELDS, RECIPE, SHAPES, unit_of
from tracking.settings import BadSettings

_OWN_LABELS = {"objects": "Count", "fps": "Frames a second", "start_s": "From", "end_s": "To"}
_UNIT_ENDING = re.compile(r"(_px)?(_per)?(_s)?$")
_RECIPE_WORDS = {
    ("floor", "emptiest"): "against the emptiest frame",
    ("floor", "quantile"): "also where they rest for long",
    ("floor", "closed"): "also things that never move",
    ("floor", "filled"): "also compact things that never move",
    ("polarity", "dark"): "darker than the floor",
    ("polarity", "light"): "lighter than the floor",
    ("by_peak", True): "only each one's core",
    ("local_light", True): "with uneven light evened out",
    ("shadows", "soft"): "without soft shadows",
    ("shadows", "none"): "shadows included",
}
_RECIPE_NUMBERS = {
    "contrast_share": "from {:.0%} of their contrast",
    "body_width_px": "nothing thinner than {} px",
    "gap_px": "parts within {} px joined",
}


def label_of(name: str) -> str:
    """Of a flat name such as `detector.min_area_px`: "Min area (px²)"."""
    return f"{_words(name)} ({unit})" if (unit := _unit(name)) else _words(name)


def summary(values: Mapping[str, Any]) -> list[str]:
    """A few words for each setting."""
    return [_in_words(name, value) for name, value in values.items()]


def recipe_in_words(recipe: Mapping[str, Any]) -> str:
    """A value of `detector.recipe`, for someone who knows nothing of the method."""
    parts = (
        _RECIPE_WORDS.get((key, value)) or _RECIPE_NUMBERS.get(key, key).format(value)
        for key, value in sorted(recipe.items(), key=lambda item: item[0] != "polarity")
    )
    return ", ".join(parts).capitalize() or "Whatever differs from the usual scene"


def refusal(error: BadSettings) -> str:
    """The error's message, with labels in place of names."""

    def relabelled(cause: str) -> str:
        return re.sub(r"\b(start_s|end_s|objects(?= is))\b", lambda name: f"“{label_of(name[0])}”", cause)

    faults = (
        f"{label_of(name)}: {cause}." if name else f"{relabelled(cause)}." for name, cause in error.faults
    )
    return " ".join(dict.fromkeys(faults))


def _words(name: str) -> str:
    if name not in FIELDS:  # a part of one, such as arenas.0.objects
        steps = (
            str(int(step) + 1) if step.isdecimal() else _OWN_LABELS.get(step, step)
            for step in name.split(".")
        )
        return " ".join(steps).replace("_", " ").capitalize()
    return (
        _OWN_LABELS.get(name) or _UNIT_ENDING.sub("", name.rpartition(".")[2]).replace("_", " ").capitalize()
    )


def _unit(name: str) -> str:
    return unit_of(FIELDS[name]) if name in FIELDS and name not in (*SHAPES, "fps") else ""


def _in_words(name: str, value: Any) -> str:
    if name == "region":
        return "a region"
    if name in SHAPES:
        return f"{len(value)} {'arena' if name == 'arenas' else 'ignored region'}{'s' * (len(value) != 1)}"
    if name == EXAMPLES:
        return f"{len(value)} example{'s' * (len(value) != 1)}"
    if name == RECIPE:
        return f"Detection: {recipe_in_words(value).lower()}"
    if name == "classes":
        return f"only {', '.join(value)}"
    if isinstance(value, bool):
        value = "yes" if value else "no"
    return f"{_words(name)}: {f'{value:g}' if isinstance(value, float) else value} {_unit(name)}".strip()
