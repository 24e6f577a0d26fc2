"""From tracks to answers: distances, zones, behaviour and counts. `study.py` puts them together."""
