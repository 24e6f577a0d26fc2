"""Settings of `group-flow`."""

from tracking.core.options import Options


class GroupFlowSettings(Options):
    """Settings of `group-flow`."""
