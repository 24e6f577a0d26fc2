"""How apparent size changes across the picture."""

from collections.abc import Callable

import numpy as np

from tracking.core.arrays import Bools, Floats, Ints
from tracking.core.scene import Scene

_STIFFNESS = np.diag([1, 0.1, 2, 2, 1]) * 0.02
"""Against x, y, xx, xy and yy. Most cameras look down a little, so size mostly changes with y."""
_SELDOM_LYING = 0.1
"""Where a larger share of boxes is wider than high, objects turn or drive, and height says little."""
_USUAL_MISS = 0.1
"""How far one sighting lies from its owner's level."""
_OWNERS_DIFFER = 0.3
"""How far an owner's level lies from the others'."""


def log_gauge(log_area: Floats, height: Floats, is_wide: Bools, weight: Floats | Ints) -> Floats:
    """What perspective is read from, as a log area. `is_wide` says which boxes are wider than high.

    Upright objects are gauged by height, since a far couple has the area of one person nearby.
    """
    lying = np.average(is_wide, weights=weight * np.exp(log_area / 2))
    return 2 * np.log(np.maximum(height, 1e-3)) if lying < _SELDOM_LYING else log_area


def fit_perspective(
    log_size: Floats, points: Floats, owner: Ints, weight: Floats | Ints, scene: Scene
) -> Callable[[Floats], Floats]:
    """A smooth surface of log size over points.

    Each owner has its own level, so a lane of buses hardly bends it. That levels are alike is weak evidence,
    which decides where nobody has moved far enough to be seen growing, as in a short clip.
    """

    def terms_at(places: Floats) -> list[Floats]:
        x, y = (places / np.array([scene.width, scene.height], np.float32) - 0.5).T
        return [x, y, x * x, x * y, y * y]

    columns = np.column_stack([*terms_at(points), log_size])
    unit = max(float(weight.max(initial=0)), 1)
    trust, fit = weight.astype(float), np.zeros(len(_STIFFNESS))
    likeness: Floats = np.ones(1)
    for _ in range(5):
        total = np.bincount(owner, trust) + 1e-9
        levels = np.transpose([np.bincount(owner, column * trust) / total for column in columns.T])
        say = likeness * np.minimum(total, unit) * (_USUAL_MISS / _OWNERS_DIFFER) ** 2
        within, between = columns - levels[owner], levels - say @ levels / say.sum()
        products = within.T * trust @ within + between.T * say @ between
        fit = np.linalg.solve(products[:-1, :-1] + unit * _STIFFNESS, products[:-1, -1])
        trust = weight * _agreement(within, fit, _USUAL_MISS)
        likeness = _agreement(between, fit, _OWNERS_DIFFER)
    return lambda places: np.stack(terms_at(places), axis=1) @ fit.astype(np.float32)


def _agreement(rows: Floats, fit: Floats, usual_miss: float) -> Floats:
    """Cauchy's weights for rows of terms that end with a size."""
    return 1 / (1 + ((rows[:, -1] - rows[:, :-1] @ fit) / usual_miss) ** 2)
