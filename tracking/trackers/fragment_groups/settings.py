"""Settings of `fragment-groups`."""

from tracking.core.options import Options


class FragmentGroupsSettings(Options):
    """Settings of `fragment-groups`."""
