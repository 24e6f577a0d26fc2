"""How apparent size changes across the picture."""

from collections.abc import Callable

import numpy as np

from tracking.core.arrays import Floats, Ints
from tracking.core.scene import Scene

_STIFFNESS = np.diag([1, 0.2, 2, 2, 1]) * 0.02
"""Against x, y, xx, xy and yy. Most cameras look down a little, so size mostly changes with y."""
_USUAL_MISS = 0.1


def fit_perspective(
    log_size: Floats, points: Floats, owner: Ints, weight: Floats | Ints, scene: Scene
) -> Callable[[Floats], Floats]:
    """A smooth surface of log size over points. Each owner has its own level, so a bus lane bends nothing."""

    def terms_at(places: Floats) -> list[Floats]:
        x, y = (places / np.array([scene.width, scene.height], np.float32) - 0.5).T
        return [x, y, x * x, x * y, y * y]

    columns = [*terms_at(points), log_size]
    trust, fit = weight.astype(float), np.zeros(len(_STIFFNESS))
    for _ in range(5):
        total = np.bincount(owner, trust) + 1e-9
        within = np.transpose([v - (np.bincount(owner, v * trust) / total)[owner] for v in columns])
        terms, sizes = within[:, :-1], within[:, -1]
        stiffness = _STIFFNESS * max(float(weight.max(initial=0)), 1)
        fit = np.linalg.solve(terms.T * trust @ terms + stiffness, terms.T * trust @ sizes)
        trust = weight / (1 + ((sizes - terms @ fit) / _USUAL_MISS) ** 2)
    return lambda places: np.stack(terms_at(places), axis=1) @ fit.astype(np.float32)
