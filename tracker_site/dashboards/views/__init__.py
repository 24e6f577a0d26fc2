"""The page itself, the data that its scripts fetch, and its pictures."""
