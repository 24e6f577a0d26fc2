"""Stretches of detections with no doubtful link inside: what most trackers start from."""
