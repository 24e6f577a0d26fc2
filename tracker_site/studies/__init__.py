"""Studies: a sheet of videos, and whether its groups differ."""
