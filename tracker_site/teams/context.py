"""What every template knows of the visitor."""

from typing import Any

from django.http import HttpRequest
from django.http.request import split_domain_port

from tracker_site.teams import access

_THIS_COMPUTER = ("localhost", "127.0.0.1", "[::1]")


def teams(request: HttpRequest) -> dict[str, Any]:
    """Each is looked up only if the template uses it."""
    if not hasattr(request, "user"):
        return {}
    return {
        "current_team": lambda: access.chosen_team(request),
        "my_memberships": lambda: access.memberships(request),
        "address_is_local": lambda: split_domain_port(request.get_host())[0] in _THIS_COMPUTER,
    }
