from django.contrib.auth.models import User

from tests.site.routes.form import COMMENT, EDIT, PUBLIC, Route
from tracker_site.sharing.services import add_comment, add_link
from tracker_site.teams.models import Share


def share(world):
    user = User.objects.create_user("new")
    return {"share_id": Share.objects.create(team=world.team, run_id=world.run.pk, to_user=user).pk}


def link(world):
    return {"link_id": add_link(world.run, world.owner).pk}


def own_comment(world):
    return {"comment_id": add_comment(world.run, world.user, "Look").pk}


ROUTES = [
    Route("sharing:run", EDIT),
    Route("sharing:add_share", EDIT, "POST", data={"to": "outsider"}),
    Route("sharing:end_share", EDIT, "POST", args=share),
    Route("sharing:add_link", EDIT, "POST"),
    Route("sharing:revoke_link", EDIT, "POST", args=link),
    Route("sharing:follow", PUBLIC, args=lambda world: {"key": add_link(world.run, world.owner).key}),
    Route("sharing:comments", COMMENT),
    Route("sharing:comments", COMMENT, "POST", data={"text": "Look", "frame": 3}),
    Route("sharing:delete_comment", COMMENT, "POST", args=own_comment),
    Route("api:list_shares", EDIT),
    Route("api:share_run", EDIT, "POST", json={"to": "outsider"}),
    Route("api:end_share", EDIT, "DELETE", args=share),
    Route("api:list_links", EDIT),
    Route("api:add_link", EDIT, "POST", json={}),
    Route("api:revoke_link", EDIT, "DELETE", args=link),
    Route("api:list_comments", COMMENT),
    Route("api:add_comment", COMMENT, "POST", json={"text": "Look"}),
    Route("api:delete_comment", COMMENT, "DELETE", args=own_comment),
]
