"""Tracking without an end: rows come out as they become final."""
