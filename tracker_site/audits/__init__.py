"""A run's verdict as its tracks are repaired, and the spot check that measures its error."""
