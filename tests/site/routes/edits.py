from tests.site.routes.form import BLURRED, COMMENT, EDIT, PICTURES, VIEW, Route
from tracker_site.dashboards import overlays
from tracker_site.jobs.leases import claim_next
from tracker_site.jobs.runner import perform

SWAP = {"edit": {"kind": "swap", "track": 1, "other": 2, "frame": 21}}


def rendered(world):
    overlays.ask_for(world.run)
    while job := claim_next("test"):
        perform(job)
    return {}


ROUTES = [
    Route("dashboards:run", VIEW),
    Route("dashboards:tracks", VIEW),
    Route("dashboards:boxes", VIEW),
    Route("dashboards:braid", VIEW),
    Route("dashboards:paths", VIEW),
    Route("dashboards:picture", PICTURES),
    Route("dashboards:video", BLURRED, args=rendered),
    Route("dashboards:browser_copy", BLURRED),
    Route("dashboards:browser_copy", BLURRED, "POST"),
    Route("dashboards:overlay", PICTURES),
    Route("dashboards:overlay", PICTURES, "POST"),
    Route("dashboards:overlay_file", PICTURES, args=rendered),
    Route("edits:edit", EDIT, "POST", json=SWAP),
    Route("edits:undo", EDIT, "POST", json={}),
    Route("edits:redo", EDIT, "POST", json={}),
    Route("edits:state", VIEW),
    Route("edits:pulse", VIEW),
    Route("edits:history", COMMENT),
    Route("edits:doubts", VIEW),
    Route("edits:doubt", VIEW, args={"number": 0}),
    Route("api:list_tracks", VIEW),
    Route("api:list_boxes", VIEW),
    Route("api:list_doubts", VIEW),
    Route("api:get_doubt", VIEW, args={"number": 0}),
    Route("api:list_edits", COMMENT),
    Route("api:make_edit", EDIT, "POST", json=SWAP),
    Route("api:undo_edit", EDIT, "POST", json={}),
    Route("api:redo_edit", EDIT, "POST"),
    Route("api:render_overlay", PICTURES, "POST"),
    Route("api:download_overlay", PICTURES, args=rendered),
]
