from django.core.files.base import ContentFile

from tests.site.routes.form import EDIT, VIEW, Route


def layout_file(world):
    return {"file": ContentFile(b"{}", "layout.json")}


def ticked(world):
    return {"video": world.video.pk}


TRACK = {"track": 1}
PLACEMENT = {"apparatus": "y_maze", "points": [[10, 10], [90, 10], [50, 80]]}
AMENDMENT = {"change": {"do": "remove", "crossings": [{"line": "gate", "frame": 1, "track": 1}]}}
ROUTES = [
    Route("measures:run", VIEW),
    Route("measures:trails", VIEW),
    Route("measures:figures", VIEW),
    Route("measures:download", VIEW),
    Route("measures:layout_file", VIEW),
    Route("measures:save", EDIT, "POST", json={"layout": {}, "revision": 0}),
    Route("measures:load", EDIT, "POST", data=layout_file),
    Route("measures:correct_class", EDIT, "POST", args=TRACK),
    Route("measures:pooled", VIEW, query=ticked),
    Route("measures:pooled_figures", VIEW, query=ticked),
    Route("measures:pooled_download", VIEW, query=ticked),
    Route("measures:labels", EDIT, "POST", data=ticked),
    Route("measures:copy", EDIT, query=ticked),
    Route(
        "measures:copy_layout", EDIT, "POST", data=lambda world: ticked(world) | {"source": world.video.pk}
    ),
    Route("measures:place", EDIT, "POST", json=PLACEMENT),
    Route("measures:count", VIEW),
    Route("measures:count_figures", VIEW),
    Route("measures:count_download", VIEW),
    Route("measures:sheet", VIEW),
    Route("measures:amendments", VIEW),
    Route("measures:amend", EDIT, "POST", json=AMENDMENT),
    Route("measures:pooled_count", VIEW, query=ticked),
    Route("measures:pooled_count_figures", VIEW, query=ticked),
    Route("measures:pooled_count_download", VIEW, query=ticked),
    Route("measures:pooled_sheet", VIEW, query=ticked),
    Route("api:place_apparatus", EDIT, "POST", json=PLACEMENT),
    Route("api:get_amendments", VIEW),
    Route("api:amend_count", EDIT, "POST", json=AMENDMENT),
    Route("api:download_count", VIEW, on="run", query=lambda world: {"run": world.run.pk}),
    Route("api:get_layout", VIEW),
    Route("api:set_layout", EDIT, "PUT", json={}),
    Route("api:load_layout_file", EDIT, "POST", data=layout_file),
    Route("api:copy_layout", EDIT, "POST", json=lambda world: {"videos": [str(world.video.pk)]}),
    Route("api:get_clocks", VIEW),
    Route("api:set_gaps", EDIT, "PUT", json={"gaps_s": []}),
    Route("api:get_labels", VIEW),
    Route("api:set_labels", EDIT, "PUT", json={}),
    Route("api:correct_class", EDIT, "PUT", args=TRACK, json={"name": ""}),
    Route("api:list_measures", VIEW),
    Route("api:download_measures", VIEW),
    Route("api:download_pooled_measures", VIEW, query=lambda world: {"run": world.run.pk}),
]
