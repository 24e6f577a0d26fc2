"""Functions from Detections, a Scene and settings to a Result. None opens the video."""
