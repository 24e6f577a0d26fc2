from uuid import uuid4

from django.core.files.base import ContentFile

from tests.site.routes.form import EDIT, PICTURES, SIGNED_IN, VIEW, Route
from tracker_site.preparation.services import save_preset
from tracker_site.runs.results import stored_scene
from tracking.settings import Settings


def preset(world):
    return {"preset_id": save_preset(world.team, "Dishes", Settings(objects=2)).pk}


def survey(world):
    scene, survey_id = ContentFile(stored_scene(world.run).to_bytes(), "scene"), uuid4()
    world.video.surveys.create(key=survey_id.hex, file=scene, chunk_count=1)
    return {"survey_id": survey_id}


def new_preset(world):
    return {"name": "Dishes", "settings": {"objects": 2}, "video": str(world.video.pk)}


ROUTES = [
    Route("preparation:setup", EDIT),
    Route("preparation:setup", EDIT, "POST", data={"action": "track"}),
    Route("preparation:detect", EDIT, "POST", data={"frame": 3}),
    Route("preparation:times", VIEW),
    Route("preparation:frame", PICTURES, args={"number": 3}),
    Route("preparation:background", PICTURES, args=survey),
    Route("preparation:delete_preset", EDIT, "POST", args=preset),
    Route("api:list_trackers", SIGNED_IN),
    Route("api:describe_settings", SIGNED_IN),
    Route("api:get_setup", VIEW),
    Route("api:change_setup", EDIT, "PATCH", json={"settings": {"objects": 2}}),
    Route("api:reset_setup", EDIT, "DELETE"),
    Route("api:preview_detection", EDIT, "POST", json={"frame": 3}),
    Route("api:get_frame", PICTURES, args={"number": 3}),
    Route("api:get_background", PICTURES, args=survey),
    Route("api:list_presets", SIGNED_IN),
    Route("api:save_preset", EDIT, "POST", json=new_preset),
    Route(
        "api:apply_preset", EDIT, "POST", args=preset, json=lambda world: {"videos": [str(world.video.pk)]}
    ),
    Route("api:delete_preset", EDIT, "DELETE", args=preset),
]
