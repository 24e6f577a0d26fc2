"""Choosing, without labels, the recipe whose objects explain the video best."""
