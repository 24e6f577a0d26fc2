"""Reading timed frames from videos and images, and writing videos for people to watch."""
