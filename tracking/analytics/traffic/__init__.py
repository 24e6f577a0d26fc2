"""From crossings to what a traffic count delivers. `count.py` holds the tables together."""
