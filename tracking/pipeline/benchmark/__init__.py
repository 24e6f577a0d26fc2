"""Trackers over a folder of MOTChallenge sequences."""
