"""Settings of the detector."""

from tracking.core.options import Options


class DetectorSettings(Options):
    """Settings of the detector."""
