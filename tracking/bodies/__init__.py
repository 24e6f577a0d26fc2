"""From the masks under finished tracks to bodies: centre, size, heading and change. See `stage.py`."""
