"""Henriques, Caseiro and Batista: updating optimal matchings in a stream."""
