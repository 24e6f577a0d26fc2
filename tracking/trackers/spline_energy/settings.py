"""Settings of `spline-energy`."""

from tracking.core.options import Options


class SplineEnergySettings(Options):
    """Settings of `spline-energy`."""
