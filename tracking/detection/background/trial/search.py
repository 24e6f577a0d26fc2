"""The trial: change one thing of a recipe at a time, keep what scores better, and hold a final."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from tracking.core.trial import Finalist
from tracking.detection.background.model import Model
from tracking.detection.background.segment.segmenter import Segmenter
from tracking.detection.background.survey.sampling import evenly
from tracking.detection.background.trial.candidates import Candidates
from tracking.detection.background.trial.examples import Shown, agreement
from tracking.detection.background.trial.observation import Observation, observe
from tracking.detection.background.trial.pairs import TRACE, Pair
from tracking.detection.background.trial.score import terms
from tracking.detection.settings import Recipe

_MARGIN, _LEAD = 1.06, 0.03
"""A rival needs so many times the survey's own score, and so much more. Less lets chance decide."""
_PER_CHANGE = 0.97
"""What each departure from the survey's own recipe costs, so that the simpler of two equals wins."""
_HEAT_PAIRS = 4
_FINAL_SAMPLES = 16
_ROUNDS = 3
_FINALISTS = 4


class Tried(NamedTuple):
    """A recipe after a round of the trial."""

    recipe: Recipe
    model: Model
    score: float
    seen: list[Observation]

    @property
    def merit(self) -> float:
        """The score, less what it costs to depart from the survey's own recipe."""
        changes = len(self.recipe.model_dump(exclude_defaults=True))
        return (self.score * _PER_CHANGE**changes - _LEAD) / _MARGIN if changes else self.score


class Trial:
    """Scores recipes on pairs of pictures, and on what the user has said."""

    def __init__(
        self, candidates: Candidates, pairs: Sequence[Pair], count: int | None, examples: Sequence[Shown]
    ) -> None:
        self._candidates, self._count, self._examples = candidates, count, examples
        self._pairs = pairs
        self._pair_at = cache(lambda index, size: pairs[index].at_size(size))
        movement = np.array([pair.movement.sum() for pair in pairs])
        self._lively = (
            evenly(np.flatnonzero(movement >= np.median(movement) / 2), _HEAT_PAIRS)
            if pairs
            else np.zeros(0, int)
        )
        self._heats: dict[Recipe, Tried] = {}

    def run(self, chosen: Recipe | None, warn: Callable[[str], None]) -> tuple[Model, list[Finalist]]:
        """The winner's model, and the finalists from the best down. A `chosen` recipe wins regardless."""
        if not self._pairs:
            return self._candidates.model(chosen or Recipe(), _FINAL_SAMPLES), []
        best = self._heat(Recipe())
        for _ in range(_ROUNDS):
            rivals = [self._heat(recipe) for recipe in self._neighbours(best)]
            leader = max([best, *rivals], key=_standing)
            if _standing(leader) * _PER_CHANGE <= _standing(best):
                break
            best = leader
        leaders = [each.recipe for each in sorted(self._heats.values(), key=_standing, reverse=True)]
        recipes = dict.fromkeys([chosen or Recipe(), Recipe(), *leaders[: _FINALISTS - 1]])
        final = [self._tried(recipe, range(len(self._pairs)), _FINAL_SAMPLES) for recipe in recipes]
        final.sort(key=lambda each: (each.recipe != chosen, -each.merit))
        if final[0].recipe != Recipe() and all(each.shares.movement < TRACE / 10 for each in final[0].seen):
            warn("Nothing moves, so the spots that stand out most were taken for the objects.")
        return final[0].model, [self._finalist(each) for each in final]

    def _neighbours(self, best: Tried) -> Iterator[Recipe]:
        """The recipes that differ from one in a single respect, and a few that go with another floor."""
        recipe, width = best.recipe, self._candidates.display_width
        seen = "dark" if best.model.contrast.dark_share >= 0.5 else "light"
        polarity = {"polarity": seen if recipe.polarity == "both" else recipe.polarity}
        changes: list[dict[str, Any]] = [
            polarity,
            polarity | {"local_light": True},
            polarity | {"floor": "quantile"},
            polarity | {"floor": "closed", "contrast_share": 0.1, "by_peak": True},
            polarity | {"floor": "closed", "contrast_share": 0.6},
            *({"floor": "filled", "polarity": each} for each in ("dark", "light") if self._count),
            {"floor": "emptiest"},
            {"by_peak": True},
            {"shadows": "none" if best.model.shadow else "soft"},
            *({"contrast_share": share} for share in (0.1, 0.45, 0.6)),
            *({name: getattr(Recipe(), name)} for name in recipe.model_dump(exclude_defaults=True)),
        ]
        if not self._candidates.are_sizes_given:
            changes += [{"body_width_px": max(3, round(width / times))} for times in (160, 70, 36)]
        if self._count and not recipe.gap_px and len(best.seen[0].area) > 2.5 * self._count:
            changes += [{"gap_px": round(0.6 * best.model.object_size * width / best.model.size[0])}]
        recipes = (recipe.model_copy(update=change) for change in changes)
        return (each for each in recipes if each.polarity != "both" or not each.needs_polarity)

    def _heat(self, recipe: Recipe) -> Tried:
        if recipe not in self._heats:
            self._heats[recipe] = self._tried(recipe, self._lively.tolist(), _HEAT_PAIRS)
        return self._heats[recipe]

    def _tried(self, recipe: Recipe, pairs: Sequence[int], samples: int) -> Tried:
        model = self._candidates.model(recipe, samples)
        segmenter = Segmenter(model)
        seen = [observe(segmenter, self._pair_at(index, model.size)) for index in pairs]
        score = terms(seen, model.object_size, self._count).score(bool(self._count))
        return Tried(recipe, model, score * agreement(segmenter, self._examples), seen)

    def _finalist(self, tried: Tried) -> Finalist:
        scale = self._candidates.display_width / tried.model.size[0]
        shown = int(self._lively[len(self._lively) // 2])
        blobs = tried.seen[shown].blobs[0]
        return Finalist(
            tried.recipe.model_dump(exclude_defaults=True),
            round(tried.score, 3),
            round(float(np.mean([len(each.area) for each in tried.seen])) / 2, 1),
            round(tried.model.object_size * scale, 1),
            self._pairs[shown].frame,
            (blobs.rect[np.argsort(-blobs.area)[:300]] * scale).round().tolist(),
        )


def _standing(tried: Tried) -> float:
    """In the heats there is no margin: a small gain may be the first step to a large one."""
    return tried.score * _PER_CHANGE ** len(tried.recipe.model_dump(exclude_defaults=True))
