from tests.site.routes.form import EDIT, PICTURES, Route
from tracker_site.footage import uploads
from tracker_site.storage import read_bytes

PIECE = {"Content-Type": "application/offset+octet-stream", "Upload-Offset": "0"}


def begun(world):
    return {"upload_id": uploads.begin(world.team, "walk.mp4", 10).id}


def whole(world):
    data = read_bytes(world.video.parts.get().file.name)
    upload, pieces = uploads.begin(world.team, "walk.mp4", len(data)), iter([data, b""])
    uploads.append(upload, 0, lambda _: next(pieces))
    return {"upload_id": upload.id}


ROUTES = [
    Route("footage:thumbnail", PICTURES),
    Route("footage:uploads", EDIT, "POST", headers={"Upload-Length": "10"}, on="current"),
    Route("footage:upload", EDIT, "HEAD", args=begun),
    Route("footage:upload", EDIT, "PATCH", args=begun, data=b"12345", headers=PIECE),
    Route("footage:upload", EDIT, "DELETE", args=begun),
    Route("footage:finish_upload", EDIT, "POST", args=whole),
    Route("api:begin_upload", EDIT, "POST", json={"name": "walk.mp4", "size_bytes": 10}, on="current"),
    Route("api:get_upload", EDIT, args=begun),
    Route("api:add_piece", EDIT, "PATCH", args=begun, query={"offset": 0}, data=b"12345", headers=PIECE),
    Route("api:finish_upload", EDIT, "POST", args=whole),
    Route("api:discard_upload", EDIT, "DELETE", args=begun),
]
