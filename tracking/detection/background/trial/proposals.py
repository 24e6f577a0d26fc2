"""The changes to a recipe that are worth trying, by what its score lacks."""

from collections.abc import Iterable
from typing import Any

from tracking.detection.background.model import Model
from tracking.detection.background.trial.score import Terms
from tracking.detection.settings import Recipe

_SOUND = 0.9
"""A term above this leaves too little to gain. Higher, more recipes are tried."""


def neighbours(
    recipe: Recipe, model: Model, terms: Terms, display_width: int, *, may_resize: bool, is_light_uneven: bool
) -> list[Recipe]:
    """The recipes that differ from one in a single respect, and a few that go with another floor."""
    seen = "dark" if model.contrast.dark_share >= 0.5 else "light"
    polarity = {"polarity": seen if recipe.polarity == "both" else recipe.polarity}
    changes: list[dict[str, Any]] = [
        polarity,
        {"shadows": "none" if model.shadow else "soft"},
        *({"contrast_share": share} for share in (0.1, 0.45, 0.6)),
    ]
    if min(terms.explained, terms.presence, terms.found, terms.agreement) < _SOUND:
        changes += [
            {"floor": "emptiest"},
            polarity | {"floor": "quantile"},
            polarity | {"floor": "closed", "contrast_share": 0.6},
        ]
    if is_light_uneven:
        changes += [polarity | {"local_light": True}]
    if min(terms.found, terms.agreement) < _SOUND:
        changes += [{"floor": "filled", "polarity": each} for each in ("dark", "light")]
    if terms.likeness < _SOUND < terms.compactness:
        changes += [polarity | {"floor": "quantile", "by_peak": True}]
    if may_resize:
        changes += [{"body_width_px": max(3, round(display_width / times))} for times in (160, 70, 36)]
    if terms.wanted < _SOUND and not recipe.gap_px:
        size = model.object_size * display_width / model.size[0]
        changes += [{"gap_px": min(round(times * size), 1000)} for times in (0.6, 1.1)]
    return [*simplifications(recipe), *_changed(recipe, changes)]


def simplifications(recipe: Recipe) -> list[Recipe]:
    """The recipes that undo one of its changes to the survey's own."""
    return _changed(
        recipe, ({name: getattr(Recipe(), name)} for name in recipe.model_dump(exclude_defaults=True))
    )


def _changed(recipe: Recipe, changes: Iterable[dict[str, Any]]) -> list[Recipe]:
    recipes = (recipe.model_copy(update=change) for change in changes)
    return [each for each in recipes if each.polarity != "both" or not each.needs_polarity]
