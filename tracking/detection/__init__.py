"""From pixels to blobs: survey the footage once, then detect frame by frame."""
