"""Filling an installation with one of everything, and reading it back. Both run inside the installation."""

import hashlib
import io
import json
import tempfile
from pathlib import Path

from django.core.files.base import ContentFile
from django.test import Client

from tests.site import clips
from tracker_site.jobs.leases import claim_next
from tracker_site.jobs.runner import perform
from tracking.core.timeline import Timeline
from tracking.formats.writing import write_tracks

LAYOUT = {
    "lines": [{"name": "Door", "points": [[60, 0], [60, 120]]}],
    "size_classes": [{"name": "Walker"}],
}


def client(token):
    return Client(headers={"Authorization": f"Bearer {token}", "Host": "localhost"})


def fill(token):
    """Print the record: the token, the pages, and what the API says of everything."""
    api = client(token)

    def send(method, path, body=None, file=None):
        content = {"data": {"file": file}} if file else {"data": body, "content_type": "application/json"}
        answer = getattr(api, method)(f"/api/v1/{path}", **content)
        assert answer.status_code < 300, (path, answer.content)
        return answer.json() if answer.content else None

    with tempfile.TemporaryDirectory() as folder:
        clip = clips.write_crossing(Path(folder) / "crossing.mp4").read_bytes()
    write_tracks(labels := io.BytesIO(), "mot", clips.crossing_truth(), Timeline.steady(40, 10))
    video_id = send("post", "videos", file=ContentFile(clip, "crossing.mp4"))["id"]
    video = f"videos/{video_id}"
    send("patch", video, {"name": "Kreuzung 鱼", "tags": ["pilot"]})
    for kind in ("truth", "detections"):
        send("post", f"{video}/{kind}", file=ContentFile(labels.getvalue(), f"{kind}.txt"))
    send("put", f"{video}/layout", LAYOUT)
    send("put", f"{video}/labels", {"start": "2026-05-04T07:52:30", "labels": {"site": "north"}})
    send("patch", f"{video}/setup", {"settings": {"fps": 10}})
    send("post", "presets", {"name": "Two", "settings": {"objects": 2}})
    run = f"runs/{send('post', 'runs', {'video': video_id, 'name': 'First'})['id']}"
    finish_jobs()
    send("post", f"{run}/edits", {"edit": {"kind": "swap", "track": 1, "other": 2, "frame": 30}})
    send("put", f"{run}/tracks/1/class", {"name": "Walker"})
    send("post", f"{run}/comments", {"text": "They cross here.", "frame": 20})
    send("post", f"{run}/shares", {"to": "guest"})
    send("post", f"{run}/links", {"frame": 20})

    paths = [
        *("teams", "presets", video, run),
        *(f"{video}/{part}" for part in ("file", "truth", "detections", "layout", "labels", "setup")),
        *(
            f"{run}/{part}"
            for part in ("export?format=mot", "doubts", "edits", "comments", "shares", "links")
        ),
    ]
    pages = [
        "/",
        f"/{video}/",
        *(f"/{run}/{tab}" for tab in ("", "measures/figures/", "report/", "picture.jpg")),
    ]
    print(json.dumps({"token": token, "video": video_id, "pages": pages, "answers": answers(api, paths)}))


def read(record_path):
    """Print what the API now says, how the pages open, and how a new run of the old video ends."""
    from django.contrib.auth.models import User

    record = json.loads(Path(record_path).read_text())
    api = client(record["token"])
    now = answers(api, record["answers"])
    api.force_login(User.objects.get(username="owner"))
    pages = {api.get(page).status_code for page in record["pages"]}
    run_id = api.post("/api/v1/runs", {"video": record["video"]}, "application/json").json()["id"]
    finish_jobs()
    print(json.dumps([now, sorted(pages), api.get(f"/api/v1/runs/{run_id}").json()["status"]]))


def answers(api, paths):
    def answer(path):
        response = api.get(f"/api/v1/{path}")
        assert response.status_code == 200, path
        if response["Content-Type"].startswith("application/json"):
            return response.json()
        return hashlib.sha256(response.getvalue()).hexdigest()

    return {path: answer(path) for path in paths}


def finish_jobs():
    while job := claim_next("test"):
        perform(job)
