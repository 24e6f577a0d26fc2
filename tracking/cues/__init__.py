"""Evidence of who is who: appearance, motion, size, and where objects come and go."""
