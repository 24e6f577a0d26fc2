"""Settings of `merge-split` and `one-to-one`."""

from tracking.core.options import Options


class MergeSplitSettings(Options):
    """Settings of `merge-split` and `one-to-one`."""
