"""The class of each track: a person's choice, or else by the client's scheme, its size or the detector."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from tracking.analytics.question import Question
from tracking.core.layout import Layout
from tracking.core.schemes import Scheme

UNCLASSED = "unclassed"


def class_names(layout: Layout) -> list[str]:
    """The classes that a count lists even if none passed."""
    return [each.name for each in (layout.scheme.classes if layout.scheme else layout.size_classes)]


def classes_of(facts: pd.DataFrame, question: Question) -> list[str] | None:
    """A class for each row of facts, whose index is the id. None if nothing speaks of classes."""
    layout, chosen = question.layout, chosen_classes(question)
    detected = [question.classes.get(track) for track in facts.index]
    if layout.scheme:
        lengths_m = facts["length_m"] if "length_m" in facts else np.full(len(facts), np.nan)
        found = [in_scheme(layout.scheme, *each) for each in zip(detected, lengths_m, strict=True)]
    elif layout.size_classes:
        by_size = sorted(layout.size_classes, key=lambda size_class: size_class.from_px)
        names = np.array([UNCLASSED, *(size_class.name for size_class in by_size)], object)
        found = list(names[np.searchsorted([each.from_px for each in by_size], facts["size_px"], "right")])
    elif question.classes or chosen:
        found = [name or UNCLASSED for name in detected]
    else:
        return None
    return list(map(chosen.get, facts.index, found))


def chosen_classes(question: Question) -> dict[int, str]:
    """By id, what people chose. A detector's word, such as truck, is put into the scheme's terms."""
    scheme, chosen = question.layout.scheme, question.amendments.classes
    foreign = (
        {word for each in scheme.classes for word in each.of} - set(class_names(question.layout))
        if scheme
        else ()
    )
    return {
        id: in_scheme(scheme, name, np.nan) if scheme and name in foreign else name
        for id, name in chosen.items()
    }


def in_scheme(scheme: Scheme, detected: str | None, length_m: float) -> str:
    """Of the classes that take the detected one, the longest that the vehicle reaches.

    With no length it is the middle one of them. With no detected class the length alone decides.
    """
    if detected is None:
        fits = [each for each in scheme.classes if each.from_m is not None and each.from_m <= length_m]
        return max(fits, key=lambda each: each.from_m or 0).name if fits else UNCLASSED
    takers = [each for each in scheme.classes if detected in each.of]
    takers.sort(key=lambda each: each.from_m or 0)
    if not takers:
        return detected if any(each.name == detected for each in scheme.classes) else UNCLASSED
    if np.isnan(length_m):
        return takers[(len(takers) - 1) // 2].name
    return [takers[0], *(each for each in takers if (each.from_m or 0) <= length_m)][-1].name


def car_units(crossings: pd.DataFrame, layout: Layout) -> pd.Series:
    """Each row's passenger car units. What is in no class of the scheme counts as one."""
    units = {each.name: each.pcu for each in layout.scheme.classes} if layout.scheme else {}
    classes = crossings["class"] if "class" in crossings else pd.Series("", crossings.index)
    return classes.map(units).astype(float).fillna(1.0)


def scheme_warnings(facts: pd.DataFrame, question: Question) -> Iterator[str]:
    """What the scheme had to do without."""
    if not question.layout.scheme or not len(facts):
        return
    if not question.classes:
        yield (
            "These tracks have no classes from a model, so only their length classes them: "
            "a bus counts as a lorry, and two-wheelers and walkers stay unclassed."
        )
    if not question.layout.calibration:
        yield "Without a calibration no length is known, so classes that differ by length are not told apart."
    elif unknown := int(facts["length_m"].isna().sum()):
        yield f"{unknown:,} of {len(facts):,} tracks were never seen whole from the side, and have no length."
