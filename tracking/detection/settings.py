"""Settings of the detector. Whatever is left empty is estimated from the video."""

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
