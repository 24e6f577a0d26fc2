"""Henriques, Caseiro and Batista: tracking with merged measurements."""
