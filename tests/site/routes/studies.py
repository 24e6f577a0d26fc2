from functools import cache

from django.core.files.base import ContentFile

from tests.site.routes.form import EDIT, PUBLIC, SIGNED_IN, VIEW, Route
from tracker_site.studies import services
from tracker_site.studies.standing import Standing
from tracking.analytics.study import Question
from tracking.core.timeline import Timeline
from tracking.core.tracks import Tracks
from tracking.studies.run_measures import measure_run


@cache
def measures():
    still = Tracks.of([1, 2], 1, [(1, 1, 5, 5)] * 2)
    return measure_run(still, Question(Timeline.steady(2, 1), bin_s=1), {}).to_bytes()


def made(world):
    """A study in which all is named like the video, with measures that are kept already."""
    name = world.video.name
    study = services.create_study(world.team, name, [], [{"file": name, "subject": name, name: name}])
    study.kept.create(run=world.run, key=Standing(study).keys[world.run], data=measures())
    return study


def study(world):
    return {"study_id": made(world).pk, "name": "study.xlsx", "number": 0}


def link(world):
    added = services.add_link(made(world), world.owner, 1)
    return {"link_id": added.pk, "key": added.key, "name": "study.xlsx"}


def sheet(name):
    return lambda world: {"name": "New", "action": "upload", name: ContentFile(b"file\na.mp4", "sheet.csv")}


def answer(world):
    return {"run": world.run.pk, "number": 0, "seen": 0, "answer": "right"}


ROUTES = [
    Route("studies:list", VIEW, on="current"),
    Route("studies:create", EDIT, "POST", data=sheet("sheet"), on="current"),
    Route("studies:study", VIEW, args=study),
    Route("studies:file", VIEW, args=study),
    Route("studies:choose", EDIT, "POST", args=study),
    Route("studies:sheet", VIEW, args=study),
    Route("studies:change_sheet", EDIT, "POST", args=study, data=sheet("sheet")),
    Route("studies:review", EDIT, args=study),
    Route("studies:answer", EDIT, "POST", args=study, data=answer),
    Route("studies:stills", EDIT, args=study, on="team"),
    Route("studies:blind", EDIT, "POST", args=study),
    Route("studies:settings", EDIT, args=study),
    Route("studies:settings", EDIT, "POST", args=study, data={"name": "New"}),
    Route("studies:add_link", EDIT, "POST", args=study, data={"days": 7}),
    Route("studies:delete", EDIT, "POST", args=study),
    Route("studies:revoke_link", EDIT, "POST", args=link),
    Route("studies:shared", PUBLIC, args=link),
    Route("studies:shared_file", PUBLIC, args=link),
    Route("api:create_study", EDIT, "POST", json={"name": "New", "rows": [{"file": "a"}]}, on="current"),
    Route("api:list_studies", SIGNED_IN),
    Route("api:get_study", VIEW, args=study),
    Route("api:change_study", EDIT, "PATCH", args=study, json={"name": "New"}),
    Route("api:delete_study", EDIT, "DELETE", args=study),
    Route("api:get_sheet", VIEW, args=study),
    Route("api:set_sheet", EDIT, "PUT", args=study, json={"rows": [{"file": "a"}]}),
    Route("api:upload_sheet", EDIT, "POST", args=study, data=sheet("file")),
    Route("api:get_study_report", VIEW, args=study),
    Route("api:download_study_file", VIEW, args=study),
    Route("api:add_study_link", EDIT, "POST", args=study, json={}),
    Route("api:revoke_study_link", EDIT, "DELETE", args=link),
]
