from django.core.files.uploadedfile import SimpleUploadedFile

from tests.site.routes.form import EDIT, MANAGE, PICTURES, SIGNED_IN, VIEW, Route
from tracker_site.footage import uploads
from tracker_site.storage import read_bytes


def ticked(world):
    return {"video": world.video.pk, "tags": "new", "confirmed": "yes"}


def clip(world):
    return {"file": SimpleUploadedFile("walk.mp4", read_bytes(world.video.parts.get().file.name))}


def boxes(field):
    return lambda world: {field: SimpleUploadedFile("det.txt", b"1,-1,10,40,12,24,0.9,-1,-1,-1\n")}


def unfinished(world):
    return {"upload_id": uploads.begin(world.team, "long.mp4", 1000).pk}


def the_team(world):
    return {"team": world.team.pk}


ROUTES = [
    Route("library:home", VIEW, on="current"),
    Route("library:home", VIEW, query=the_team),
    Route("library:delete_pictures", EDIT, "POST", data=ticked),
    Route("library:keep_pictures", MANAGE, "POST", data={"days": 30}),
    Route("api:delete_pictures", EDIT, "DELETE"),
    Route("api:keep_pictures", MANAGE, "PUT", json={"days": 30}),
    Route("library:discard_upload", EDIT, "POST", args=unfinished),
    Route("library:shared", SIGNED_IN),
    Route("library:upload", EDIT, "POST", query=the_team, data=clip),
    Route("library:upload", EDIT, "POST", data=ticked),
    Route("library:take_back", EDIT, "POST", data=ticked),
    Route("library:track", EDIT, "POST", data=ticked),
    Route("library:tag", EDIT, "POST", data=ticked),
    Route("library:delete", EDIT, "POST", data=ticked),
    Route("library:delete", EDIT, "POST", data=lambda world: {"video": world.video.pk}),
    Route("library:video", VIEW),
    Route("library:describe", EDIT, "POST", data={"name": "Renamed"}),
    Route("library:add_detections", EDIT, "POST", data=boxes("detections")),
    Route("library:original", PICTURES, args={"position": 0}),
    Route("library:rename_run", EDIT, "POST", data={"name": "Renamed"}),
    Route("library:delete_run", EDIT, "POST"),
    Route("api:add_video", EDIT, "POST", query=the_team, data=clip),
    Route("api:list_videos", SIGNED_IN),
    Route("api:list_videos", VIEW, query=the_team),
    Route("api:get_video", VIEW),
    Route("api:change_video", EDIT, "PATCH", json={"name": "Renamed"}),
    Route("api:delete_video", EDIT, "DELETE", query={"with_runs": "true"}),
    Route("api:download_video", PICTURES),
    Route("api:add_detections", EDIT, "POST", data=boxes("file")),
    Route("api:list_detections", VIEW),
    Route("api:start_run", EDIT, "POST", json=lambda world: {"video": str(world.video.pk)}),
    Route("api:try_sample", EDIT, "POST", query=the_team),
    Route("api:list_runs", SIGNED_IN),
    Route("api:get_run", VIEW),
    Route("api:get_diagnostics", VIEW),
    Route("api:export_run", VIEW, query={"format": "mot"}),
    Route("api:rename_run", EDIT, "PATCH", json={"name": "Renamed"}),
    Route("api:cancel_run", EDIT, "POST"),
    Route("api:retry_run", EDIT, "POST"),
    Route("api:delete_run", EDIT, "DELETE"),
]
