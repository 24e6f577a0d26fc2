"""Settings of `sliding-window`."""

from tracking.core.options import Options


class SlidingWindowSettings(Options):
    """Settings of `sliding-window`."""
