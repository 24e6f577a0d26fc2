"""What every template knows of the visitor's teams."""

from typing import Any

from django.http import HttpRequest

from tracker_site.teams import access


def teams(request: HttpRequest) -> dict[str, Any]:
    """`current_team` and `my_memberships`, looked up only if the template uses them."""
    if not hasattr(request, "user"):
        return {}
    return {
        "current_team": lambda: access.chosen_team(request),
        "my_memberships": lambda: access.memberships(request),
    }
