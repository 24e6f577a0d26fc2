"""The settings that say which part of the footage matters, and what is in it."""

from pydantic import model_validator

from tracking.core.limits import limits
from tracking.core.options import Options, Polygon, option


class Arena(Options):
    """An enclosure whose objects never meet those of another."""

    outline: Polygon
    objects: int | None = option(None, "How many objects are in this arena all the time.", ge=1)


class View(Options):
    """Where and when to look. Polygons are in the pixels of the picture as a player shows it."""

    objects: int | None = option(
        None, "How many objects are there all the time; with arenas, in each that does not say.", ge=1
    )
    fps: float | None = option(None, "Replaces the file's frame rate.", "frames/s", ge=1e-4, le=1e6)
    start_s: float = option(0.0, "Track from this time on.", "s", ge=0)
    end_s: float | None = option(None, "Track up to this time.", "s", gt=0)
    region: Polygon | None = option(None, "Detect only inside this polygon.", "px")
    ignore: tuple[Polygon, ...] = option((), "Detect nothing inside these polygons.", "px", max_length=255)
    arenas: tuple[Arena, ...] = option((), "Enclosures that are tracked apart.", "px", max_length=255)

    @model_validator(mode="after")
    def _check(self) -> "View":
        if self.end_s is not None and self.end_s <= self.start_s:
            raise ValueError("end_s must be later than start_s")
        most = limits().objects
        if any((count or 0) > most for count in (self.objects, *(arena.objects for arena in self.arenas))):
            raise ValueError(f"objects is above the limit of {most:,} (UNBRAID_MAX_OBJECTS)")
        return self
