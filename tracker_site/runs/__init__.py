"""Tracking jobs and their stored results."""
