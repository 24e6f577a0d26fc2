"""Pages: the measures of one run, its layout, and the work on many videos at once."""
