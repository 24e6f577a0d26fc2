"""The database, the broker and the file storage: embedded unless the environment names servers."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

import dj_database_url

from tracker_site.settings.environment import text
from tracking.core.errors import InputError

DATABASE_FILE = "unbraid.sqlite3"
FILES_FOLDER = "files"


def database(folder: Path) -> dict[str, Any]:
    """PostgreSQL at DATABASE_URL, or SQLite set up for several processes."""
    address = text("DATABASE_URL")
    if not address:
        return {
            "ENGINE": "django.db.backends.sqlite3",
            "NAME": folder / DATABASE_FILE,
            # A transaction that reads before it writes fails at once on a busy database unless IMMEDIATE.
            "OPTIONS": {
                "transaction_mode": "IMMEDIATE",
                "timeout": 30,
                "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL",
            },
            "CONN_MAX_AGE": 600,
        }
    if not address.startswith(("postgres://", "postgresql://")):
        raise InputError("DATABASE_URL must have the form postgres://USER:PASSWORD@HOST:PORT/NAME.")
    try:
        chosen = dj_database_url.parse(address, conn_max_age=600, conn_health_checks=True)
    except ValueError:
        raise InputError("DATABASE_URL cannot be read. Percent-encode the password's symbols.") from None
    # The server ends the transaction of a frozen worker, whose locks would otherwise hold up the rest.
    options = {"connect_timeout": 5, "options": "-c idle_in_transaction_session_timeout=60s"}
    return {**chosen, "OPTIONS": options | chosen.get("OPTIONS", {})}


def broker(folder: Path) -> str:
    """Redis at REDIS_URL, or an SQLite file of its own."""
    return text("REDIS_URL") or f"sqla+sqlite:///{folder / 'broker.sqlite3'}"


def storage(folder: Path) -> dict[str, Any]:
    """An S3 bucket, or a folder."""
    bucket = text("UNBRAID_S3_BUCKET")
    if not bucket:
        return {
            "BACKEND": "tracker_site.storage.local.LocalStorage",
            "OPTIONS": {"location": folder / FILES_FOLDER},
        }
    if not find_spec("storages"):
        raise InputError("UNBRAID_S3_BUCKET is set, but S3 support is not installed: add the extra [s3].")
    return {
        "BACKEND": "tracker_site.storage.s3.BucketStorage",
        "OPTIONS": {
            "bucket_name": bucket,
            "endpoint_url": text("UNBRAID_S3_ENDPOINT") or None,
            "region_name": text("UNBRAID_S3_REGION", "us-east-1"),
            "access_key": text("UNBRAID_S3_ACCESS_KEY") or None,
            "secret_key": text("UNBRAID_S3_SECRET_KEY") or None,
        },
    }
