"""People's repairs to a run: the stored log, and the tracks as they read with it applied."""
