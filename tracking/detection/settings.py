"""Settings of the detector. Whatever is left empty is estimated from the video."""

from typing import Literal, Self

from pydantic import NonNegativeFloat, PositiveInt, model_validator

from tracking.core.options import Options, option

Floor = Literal["surveyed", "emptiest", "quantile", "closed", "filled"]
Polarity = Literal["both", "dark", "light"]
Example = tuple[PositiveInt, float, float, NonNegativeFloat, NonNegativeFloat]


class Recipe(Options):
    """One way to find the objects. The defaults are the survey's own."""

    floor: Floor = option("surveyed", "How the empty scene is estimated.")
    polarity: Polarity = option("both", "Whether objects are darker than the floor, lighter, or either.")
    contrast_share: float = option(0.25, "The threshold, as a share of the objects' contrast.", gt=0, le=1)
    by_peak: bool = option(False, "Look for fainter objects too, and cut each at half of its own contrast.")
    local_light: bool = option(False, "Even out the light around each pixel in every frame.")
    shadows: Literal["learnt", "soft", "none"] = option("learnt", "The shadows to leave out.")
    body_width_px: int = option(0, "Whatever is thinner than this is left out.", "px", ge=0, le=1000)
    gap_px: int = option(0, "Parts that are closer than this are joined.", "px", ge=0, le=1000)

    @property
    def departures(self) -> int:
        """Its changes to the survey's own. A lower threshold joins neighbours, and counts as three."""
        changes = len(self.model_dump(exclude_defaults=True)) - self.needs_polarity
        return changes + 2 * (self.contrast_share < Recipe().contrast_share)

    @property
    def needs_polarity(self) -> bool:
        """Whether it works only for objects that are all darker or all lighter than the floor."""
        return self.local_light or self.floor in ("quantile", "closed", "filled")

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.needs_polarity and self.polarity == "both":
            raise ValueError("this floor, or local light, needs the polarity dark or light")
        return self


class DetectorSettings(Options):
    """Settings of the detector."""

    threshold: float | None = option(
        None, "How far an object's colour lies from the background's, at least.", "grey levels", ge=1, le=255
    )
    min_area_px: float | None = option(None, "Smaller blobs are dropped.", "px²", ge=0, le=1e8)
    object_size_px: float | None = option(
        None, "The square root of a typical object's area.", "px", ge=1, le=1e4
    )
    find_occluders: bool = option(True, "Find posts and signs, and join what they cut in two.")
    remove_shadows: bool = option(True, "Learn how dark cast shadows are, and leave them out.")
    allow_moving_camera: bool = option(False, "Go on even if the camera seems to move.")
    recipe: Recipe | None = option(None, "The way to find the objects, in place of the trial's winner.")
    examples: tuple[Example, ...] = option(
        (), "Objects to look for: frame, left, top, width and height. A point has no size.", max_length=20
    )

    def scaled(self, scale: float) -> Self:
        """The same settings for a picture of another size."""
        powers = {"min_area_px": 2, "object_size_px": 1}
        given = {name: getattr(self, name) for name in powers if getattr(self, name) is not None}
        return self.model_copy(update={name: value * scale ** powers[name] for name, value in given.items()})
