"""From signs to a verdict."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from tracking.audit.advice import advice_on, advice_on_count
from tracking.audit.audit import Audit
from tracking.audit.headcount import miscounts
from tracking.audit.signs import SIGNS
from tracking.core.result import Doubt
from tracking.core.verdict import Level, Reason, Verdict


class Rule(NamedTuple):
    """From which value a sign is a reason, and how it is put. docs/audit.md says how the values were set."""

    check: float
    text: str
    poor: float = np.inf
    none: float = 0.0
    """The value at which there is no trace of it."""
    is_difficulty: bool = False
    """It shows that the scene is hard, and not that the tracks are wrong. A review wears it off."""


RULES = {
    "missed": Rule(0.1, "About {:.0%} of what moves has no box.", poor=0.35),
    "partial": Rule(
        0.15, "Boxes cover only parts of things: {:.0%} of their movement lies outside.", poor=0.5
    ),
    "empty": Rule(0.08, "About {:.0%} of the moving boxes are on nothing that moves."),
    "rooted": Rule(0.1, "About {:.0%} of the boxes are on something that stirs and goes nowhere."),
    "unused": Rule(0.2, "About {:.0%} of the objects that the detector is sure of have no track."),
    "rival": Rule(
        2.0, "Another way to find the objects fits as well, and their numbers differ {:.1f}-fold.", none=1.0
    ),
    "clutter": Rule(1, "Some frames hold more blobs than the limit, and the faintest were dropped."),
    "loose_ends": Rule(0.15, "About {:.0%} of the tracks' starts and ends lie in plain view."),
    "jumps": Rule(0.5, "Boxes jump farther than an object can, {:.1f} times per track.", poor=2.5),
    "flicker": Rule(0.1, "The size of about {:.0%} of the boxes flickers."),
    "inferred": Rule(0.35, "About {:.0%} of the boxes are guessed, in a group or a gap.", is_difficulty=True),
    "crowded": Rule(0.35, "Objects hide each other: about {:.0%} of the boxes overlap.", is_difficulty=True),
    "close_calls": Rule(1.0, "Identities may be swapped: each track has about {:.1f} close calls."),
}
_POOR_MISCOUNT = 0.25
_CLEAR = 1.5
"""Times the value from which a sign is a reason. A right run of a crowd has several just above it."""
_SIGNS_OF_POOR = 3
"""So many signs of different causes make a run poor, though each alone would only call for a look."""
_FAINT_SIGNS = 4
"""So many signs that are each halfway to a reason call for a look."""
_ONE_CAUSE = ("rival", "inferred", "crowded", "close_calls")
"""All of these show where objects touch: recipes, too, then disagree on their number."""


def verdict_on(
    audit: Audit, doubts: Sequence[Doubt], defaults: Mapping[str, Any], unreviewed: float = 1.0
) -> Verdict:
    """`doubts` are the open ones, and `unreviewed` their share of all doubt. `advice_on` has `defaults`."""
    signs = {name: SIGNS[name](audit, doubts) for name in RULES}
    values = {
        name: sign.value * (unreviewed if RULES[name].is_difficulty else 1) for name, sign in signs.items()
    }
    strength = {
        name: (value - RULES[name].none) / (RULES[name].check - RULES[name].none)
        for name, value in values.items()
    }

    def reason(name: str) -> Reason:
        text, remedy, settings = advice_on(name, signs[name], audit, defaults)
        level: Level = "poor" if values[name] >= RULES[name].poor else "check"
        words = RULES[name].text.format(signs[name].value)
        return Reason(name, level, words, text, signs[name].frame, remedy, settings)

    ranked = sorted(RULES, key=lambda name: (values[name] < RULES[name].poor, -strength[name]))
    reasons = [*_wrong_counts(audit), *(reason(name) for name in ranked if strength[name] >= 1)]
    reasons.sort(key=lambda each: each.level != "poor")
    clear = (each.sign for each in reasons if strength.get(each.sign, np.inf) >= _CLEAR)
    causes = {_ONE_CAUSE if name in _ONE_CAUSE else name for name in clear}
    if reasons:
        return Verdict("poor" if len(causes) >= _SIGNS_OF_POOR else reasons[0].level, tuple(reasons))
    faint = [name for name in ranked if strength[name] >= 0.5]
    return Verdict("check", tuple(map(reason, faint))) if len(faint) >= _FAINT_SIGNS else Verdict("good")


def _wrong_counts(audit: Audit) -> Iterator[Reason]:
    for wrong in miscounts(audit):
        whose = f"The count of arena {wrong.arena}" if wrong.arena else "The count"
        seen = f"{wrong.seen:,} {'is' if wrong.seen == 1 else 'are'}"
        finding = f"{seen} seen" if wrong.is_certain else f"at most {seen} ever seen apart"
        is_far_off = abs(wrong.seen - wrong.given) > _POOR_MISCOUNT * max(wrong.seen, wrong.given)
        may_be_reflection = wrong.seen == wrong.given + 1
        text, remedy, settings = advice_on_count(wrong, audit)
        level: Level = "poor" if wrong.is_certain and is_far_off and not may_be_reflection else "check"
        words = f"{whose} was given as {wrong.given:,}, but {finding}."
        yield Reason("count", level, words, text, wrong.frame, remedy, settings)
