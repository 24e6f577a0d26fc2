"""Whatever differs from the empty scene of a fixed camera."""
