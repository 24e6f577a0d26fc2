"""Log lines with fields: for people as `key=value`, for collectors as JSON."""

import json
import logging
from datetime import UTC, datetime
from typing import Any

_NOT_FIELDS = {*vars(logging.makeLogRecord({})), "message", "asctime", "request", "data"}


class Plain(logging.Formatter):
    """Time, level, message and fields on one line."""

    def formatMessage(self, record: logging.LogRecord) -> str:
        fields = "".join(
            f" {name}={json.dumps(value, default=str)}" for name, value in _fields(record).items()
        )
        return f"{self.formatTime(record, '%H:%M:%S')} {record.levelname.lower()}: {record.message}{fields}"


class Json(logging.Formatter):
    """One object per line."""

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
        }
        if record.exc_info:
            line["traceback"] = self.formatException(record.exc_info)
        return json.dumps(line | _fields(record), default=str)


def configuration(*, as_json: bool) -> dict[str, Any]:
    """Django's LOGGING. A terminal hears only of trouble; a collector hears of every job as well."""
    return {
        "version": 1,
        "disable_existing_loggers": False,
        "formatters": {"line": {"()": Json if as_json else Plain}},
        "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
        "root": {"handlers": ["stderr"], "level": "WARNING"},
        "loggers": {
            "tracker_site": {"level": "INFO" if as_json else "WARNING"},
            "django": {"handlers": [], "level": "WARNING" if as_json else "ERROR"},
            "_granian": {"handlers": [], "level": "ERROR", "propagate": True},
        },
    }


def _fields(record: logging.LogRecord) -> dict[str, Any]:
    return {name: value for name, value in vars(record).items() if name not in _NOT_FIELDS}
