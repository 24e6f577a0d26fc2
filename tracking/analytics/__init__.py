"""From tracks to answers: distances, zones, counts and company."""
