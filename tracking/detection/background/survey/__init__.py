"""Learning the scene once, from samples of the footage."""
