"""Django's backend for PostgreSQL, which it looks for in `base`."""
