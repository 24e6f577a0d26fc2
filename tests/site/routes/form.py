"""How an app says who may use each of its routes. test_routes.py holds the whole site to it.

Each app's module in this folder has a list `ROUTES`, with a Route for each URL name and method:

    Route("dashboards:run", VIEW)
    Route("reports:export", VIEW, query={"format": "mot"})
    Route("api:rename_run", EDIT, "PATCH", json={"name": "new"})
    Route("sharing:uncomment", COMMENT, "POST", args=lambda world: {"comment_id": comment(world).pk})

`world` has `team`, `owner`, `video` (the real file), `run` (done, with tracks 1 and 2) and `user`, who makes
the request. `team_id`, `video_id` and `run_id` in the path are filled from it. `args`, `query`, `data`,
`json` and `headers` are values, or functions of the world that may make what the route needs: all is rolled
back after each request. Whoever is allowed must get an answer that is neither a refusal nor a server error.
"""

from dataclasses import dataclass
from typing import Any

from tracker_site.teams.access import Ability

VIEW, PICTURES, COMMENT, EDIT, MANAGE, BLURRED = Ability
PUBLIC = "anyone"
SIGNED_IN = "any user"


@dataclass(frozen=True)
class Route:
    name: str
    """The URL name. An API call's is `api:` and the name of its function."""
    needs: Ability | str
    method: str = "GET"
    args: Any = None
    query: Any = None
    data: Any = None
    """A form, with or without files; or bytes, with a `Content-Type` among the headers."""
    json: Any = None
    headers: Any = None
    on: str = ""
    """What the ability is needed on. "run": shares and links count; the default with a `run_id` in the path.
    "team": something that only members reach; the default otherwise. "current": the user's current team,
    so that an outsider is served too, with their own."""
