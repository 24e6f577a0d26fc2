"""Settings of the detector. Whatever is left empty is estimated from the video."""

from typing import Self

from tracking.core.options import Options, option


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

    def scaled(self, scale: float) -> Self:
        """The same settings for a picture of another size."""
        powers = {"min_area_px": 2, "object_size_px": 1}
        given = {name: getattr(self, name) for name in powers if getattr(self, name) is not None}
        return self.model_copy(update={name: value * scale ** powers[name] for name, value in given.items()})
