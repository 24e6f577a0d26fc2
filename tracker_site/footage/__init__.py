"""Uploaded videos and their files."""
