"""The Unbraid engine."""
