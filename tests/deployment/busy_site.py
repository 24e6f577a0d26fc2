"""Backups of a site on which people are at work. This runs inside the installation."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path
from threading import Thread, current_thread

from django.core.files import File
from django.db import connection

from tracker_site.footage.models import Video
from tracker_site.footage.services import add_video
from tracker_site.operations.backups import back_up
from tracker_site.storage import files
from tracker_site.teams.accounts import add_user


def back_up_meanwhile(video_path, folder):
    """Print what each backup holds, and what it misses."""
    folder, team, storage = Path(folder), add_user("ada")[0].memberships.get().team, files()
    names = {}

    def add(name):
        with Path(video_path).open("rb") as file:
            names[add_video(team, File(file, name)).folder] = name

    def delete(name):
        Video.objects.get(name=name).delete()

    def delete_and_add():
        delete("second")
        add("third")

    # What a colleague does just as the backup has opened one of a video's files.
    meanwhile = {"second": delete_and_add, "third": lambda: delete("third")}

    def reader(name, plain=storage.reader):
        if not _is_colleague() and (act := meanwhile.pop(names.get(name.rpartition("/")[0]), None)):
            file = plain(name)
            colleague = Thread(target=lambda: (act(), connection.close()), name="colleague")
            colleague.start()
            colleague.join()
            return file
        return plain(name)

    def held():
        missing = back_up(folder).missing
        with closing(sqlite3.connect(folder / "unbraid.sqlite3")) as database:
            listed = sorted(name for (name,) in database.execute("SELECT name FROM footage_video"))
        stored = {
            names[f"videos/{each.name}"]: len(list(each.iterdir())) for each in folder.glob("files/*/*")
        }
        return [listed, stored, len(missing)]

    for name in ("kept", "first"):
        add(name)
    backups = [held()]
    delete("first")
    add("second")
    storage.reader = reader
    backups.append(held())
    add("damaged")
    storage.delete(Video.objects.get(name="damaged").thumbnail.name)
    print(json.dumps([*backups, held()]))


def _is_colleague():
    return current_thread().name == "colleague"
