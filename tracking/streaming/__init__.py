"""Tracking without an end: rows come out as they become final."""

from tracking.streaming.rows import Row
from tracking.streaming.session import stream

__all__ = ["Row", "stream"]
