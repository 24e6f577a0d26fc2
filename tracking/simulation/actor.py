"""One moving thing."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from tracking.core.arrays import Floats
from tracking.core.boxes import around

Colour = tuple[int, int, int]
Kind = Literal["walker", "cyclist", "car", "bus", "animal"]


@dataclass(frozen=True, eq=False)
class Actor:
    """What a thing looks like, and where it is in each frame from its first on."""

    kind: Kind
    colours: tuple[Colour, ...]
    """A person's top, trousers, skin and hair; the paint of anything else."""
    first_frame: int
    boxes: Floats
    """They may reach outside the picture."""
    poses: Floats | None = None
    """An animal's heading in radians, length and width."""

    @classmethod
    def standing(
        cls, kind: Kind, colours: tuple[Colour, ...], first: int, feet: Floats, sizes: Floats
    ) -> "Actor":
        """Something seen from the side, from the middle of its bottom edge and its width and height."""
        return cls(kind, colours, first, around(feet - sizes * [0, 0.5], sizes).astype(np.float32))

    @property
    def last_frame(self) -> int:
        """The frame of the last box."""
        return self.first_frame + len(self.boxes) - 1
