"""From one picture to its blobs."""
