"""The database, the broker and the file storage: embedded unless the environment names servers."""

import sqlite3
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

import dj_database_url

from tracker_site.settings.environment import text
from tracking.core.errors import InputError

DATABASE_FILE = "unbraid.sqlite3"
BROKER_FILE = "broker.sqlite3"
FILES_FOLDER = "files"
_UNVERIFIED = ("none", "CERT_NONE")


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
    options = {"connect_timeout": 5} | chosen.get("OPTIONS", {})
    return {**chosen, "ENGINE": "tracker_site.settings.postgresql", "OPTIONS": options}


def broker(folder: Path) -> tuple[str, dict[str, Any]]:
    """The address and the transport's options: Redis at REDIS_URL, or an SQLite file of its own."""
    address = text("REDIS_URL")
    if not address:
        # The path stays out of the address, in which `%`, `?` and `#` have meanings of their own.
        opener = partial(sqlite3.connect, folder / BROKER_FILE, check_same_thread=False)
        return f"sqla+sqlite:///{BROKER_FILE}", {"creator": opener}
    if address.lower().startswith("rediss://"):  # unless it is told to, kombu verifies nothing
        verifying = {"ssl_cert_reqs": "required"} | dict(parse_qsl(urlsplit(address).query))
        verifying.setdefault("ssl_check_hostname", str(verifying["ssl_cert_reqs"] not in _UNVERIFIED))
        address = urlsplit(address)._replace(query=urlencode(verifying)).geturl()
    return address, {}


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
