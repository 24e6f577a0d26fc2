"""Pages for links and comments."""
