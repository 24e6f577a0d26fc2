"""Settings of `frame-to-frame`."""

from tracking.core.options import Options


class FrameToFrameSettings(Options):
    """Settings of `frame-to-frame`."""
