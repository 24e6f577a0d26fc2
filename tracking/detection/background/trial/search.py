"""The trial: change one thing of a recipe at a time, keep what scores better, and hold a final."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from tracking.core.arrays import evenly
from tracking.core.machine import in_threads
from tracking.core.trial import Finalist
from tracking.detection.background.model import Model
from tracking.detection.background.segment.segmenter import Segmenter
from tracking.detection.background.trial.candidates import Candidates
from tracking.detection.background.trial.examples import Shown, agreement
from tracking.detection.background.trial.observation import Observation, observe
from tracking.detection.background.trial.pairs import TRACE, Pair, is_light_uneven
from tracking.detection.background.trial.proposals import neighbours, simplifications
from tracking.detection.background.trial.score import Terms, terms_of
from tracking.detection.settings import Recipe


class Rules(NamedTuple):
    """Of the trial. Those of score trade a wrong change of recipe against a missed one."""

    margin: float = 1.04
    lead: float = 0.03
    """A rival needs so many times the score of the survey's own recipe, and so much more."""
    per_change: float = 0.95
    """What each departure from that recipe costs, so that the simpler of two equals wins."""
    few: int = 20
    """So many objects more or less may be reflections. Beyond it, a recipe gains by finding more."""
    heat_pairs: int = 4
    rounds: int = 3
    finalists: int = 3
    """More of these three take longer, and leave less to chance."""


_RULES = Rules()


class Tried(NamedTuple):
    """A recipe after a round of the trial."""

    recipe: Recipe
    model: Model
    terms: Terms
    seen: list[Observation]
    gain: float = 1.0
    """From `_gain`: how many more objects of the same kind it finds than the survey's own recipe."""

    @property
    def blobs(self) -> float:
        """The mean number in a picture."""
        return float(np.mean([len(each.area) for each in self.seen])) / 2

    @property
    def standing(self) -> float:
        """In the heats there is no margin: a small gain may be the first step to a large one."""
        return self.gain * self.terms.score * _RULES.per_change**self.recipe.departures

    @property
    def merit(self) -> float:
        """What decides the final."""
        return self.standing if self.recipe == Recipe() else (self.standing - _RULES.lead) / _RULES.margin


class Trial:
    """Scores recipes on one or more pairs of pictures, and on what the user has said."""

    def __init__(
        self, candidates: Candidates, pairs: Sequence[Pair], count: int | None, examples: Sequence[Shown]
    ) -> None:
        self._candidates, self._pairs, self._count, self._examples = candidates, pairs, count, examples
        self._pair_at = cache(lambda index, size: pairs[index].at_size(size))
        movement = np.array([pair.movement.sum() for pair in pairs])
        self._lively = evenly(np.flatnonzero(movement >= np.median(movement) / 2), _RULES.heat_pairs).tolist()
        self._own = self._tried(Recipe(), self._lively)

    def run(self, chosen: Recipe | None, warn: Callable[[str], None]) -> tuple[Model, list[Finalist]]:
        """The winner's model, and the finalists from the best down. A `chosen` recipe wins regardless."""
        heats = self._heats()
        own = heats.pop(Recipe())
        final = [own, *sorted(heats.values(), key=lambda each: -each.standing)[: _RULES.finalists]]
        if chosen is not None or any(each.standing > own.standing for each in final):
            recipes = dict.fromkeys(
                [chosen or Recipe(), *(each.recipe for each in final), *simplifications(final[1].recipe)]
            )
            others = [index for index in range(len(self._pairs)) if index not in self._lively]
            final = self._round(recipes, self._lively + others)
        final.sort(key=lambda each: (each.recipe != chosen, -each.merit))
        winner = final[0]
        if winner.recipe != Recipe() and all(each.shares.movement < TRACE / 10 for each in winner.seen):
            warn("Nothing moves, so the spots that stand out most were taken for the objects.")
        if winner.terms.agreement < 1 / 2:
            warn("No way of finding objects fits the examples. Check that each lies on an object.")
        return self._candidates.completed(winner.model), [
            self._finalist(each) for each in final[: _RULES.finalists + 1]
        ]

    def _heats(self) -> dict[Recipe, Tried]:
        """Climb from the survey's own recipe while a neighbour stands clearly better."""
        best = self._own
        heats, width = {best.recipe: best}, self._candidates.display_width
        is_uneven = is_light_uneven(self._pairs, best.model.backgrounds.at(0))
        for _ in range(_RULES.rounds):
            near = neighbours(
                *best[:3], width, may_resize=self._candidates.may_resize, is_light_uneven=is_uneven
            )
            fresh = dict.fromkeys(recipe for recipe in near if recipe not in heats)
            heats |= {each.recipe: each for each in self._round(fresh, self._lively)}
            leader = max(heats.values(), key=lambda each: each.standing)
            if leader.standing <= best.standing:
                break
            best = leader
        return heats

    def _round(self, recipes: Iterable[Recipe], pairs: list[int]) -> list[Tried]:
        tried = in_threads(lambda recipe: self._tried(recipe, pairs), recipes)
        own = next((each for each in tried if each.recipe == Recipe()), self._own)
        return [each._replace(gain=_gain(each, own)) for each in tried]

    def _tried(self, recipe: Recipe, pairs: list[int]) -> Tried:
        model = self._candidates.model(recipe, samples=len(pairs))
        # Faint blobs are dropped later, but they still cling to objects, so they count against a rival.
        segmenter = Segmenter(model if recipe == Recipe() else replace(model, clarity=0.0))
        seen = observe(segmenter, (self._pair_at(index, model.size) for index in pairs))
        fit = agreement(segmenter, self._examples) if self._examples else None
        return Tried(recipe, model, terms_of(seen, model.object_size, self._count, fit), seen)

    def _finalist(self, tried: Tried) -> Finalist:
        scale, shown = self._candidates.display_width / tried.model.size[0], len(self._lively) // 2
        blobs = tried.seen[shown].blobs[0]
        return Finalist(
            tried.recipe.model_dump(exclude_defaults=True),
            round(tried.terms.score, 3),
            round(tried.blobs, 1),
            round(tried.model.object_size * scale, 1),
            self._pairs[self._lively[shown]].frame,
            (blobs.rect[np.argsort(-blobs.area)[:300]] * scale).round().tolist(),
        )


def _gain(rival: Tried, own: Tried) -> float:
    """What cutting by peak gains by finding faint objects and parting those that touch.

    A convex object cannot fall into convex pieces of its own size, so more of those are more objects.
    """
    sizes = [each.model.object_size / each.model.size[0] for each in (rival, own)]
    are_alike = min(sizes) > 0.8 * max(sizes) and min(rival.terms.compactness, own.terms.compactness) > 0.9
    is_sought = rival.recipe.by_peak and not rival.terms.has_count
    return max(1, (rival.blobs + _RULES.few) / (own.blobs + _RULES.few)) if are_alike and is_sought else 1.0
