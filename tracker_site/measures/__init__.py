"""Lines, zones, and the figures that follow from them."""
