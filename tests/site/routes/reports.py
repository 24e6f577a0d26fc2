from django.core.files.uploadedfile import SimpleUploadedFile

from tests.site.routes.form import EDIT, VIEW, Route
from tests.site.routes.library import the_team
from tracker_site.reports.services import promote


def labels(world):
    return {"file": SimpleUploadedFile("gt.txt", b"1,1,10,40,12,24\n")}


def timed_labels(world):
    return labels(world) | {"file.fps": 10}


def after_adding_truth(world):
    promote(world.run)
    return {}


def the_run(world):
    return {"run": world.run.pk}


ROUTES = [
    Route("reports:run", VIEW, query=after_adding_truth),
    Route("reports:headline", VIEW, query=after_adding_truth),
    Route("reports:download", VIEW),
    Route("reports:promote", EDIT, "POST"),
    Route("reports:export", VIEW),
    Route("reports:export_file", VIEW, args={"format_name": "mot"}),
    Route("reports:upload_truth", EDIT, "POST", data=labels),
    Route("reports:remove_truth", EDIT, "POST"),
    Route("reports:set_scoring", EDIT, "POST", data={"matching": "within", "within_px": 5}),
    Route("reports:upload_result", EDIT, "POST", data=labels),
    Route("reports:open_tracks", EDIT, "POST", query=the_team, data=timed_labels),
    Route("api:open_tracks", EDIT, "POST", query=the_team, data=timed_labels),
    Route("reports:run_all", EDIT, "POST"),
    Route("reports:compare", VIEW, query=lambda world: {"video": world.video.pk}),
    Route("reports:compare_download", VIEW, query=lambda world: {"video": world.video.pk}),
    Route("api:get_truth", VIEW, query=after_adding_truth),
    Route("api:set_truth", EDIT, "POST", data=labels),
    Route("api:remove_truth", EDIT, "DELETE"),
    Route("api:promote_run", EDIT, "POST"),
    Route("api:import_result", EDIT, "POST", data=labels),
    Route("api:run_all_trackers", EDIT, "POST"),
    Route("api:get_report", VIEW, query=after_adding_truth),
    Route("api:get_losses", VIEW, query=after_adding_truth),
    Route("api:get_disagreement", VIEW, args=lambda world: {"other_id": world.run.pk}),
    Route("api:compare_runs", VIEW, query=the_run, on="run"),
]
