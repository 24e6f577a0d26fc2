"""What is learnt about a scene: motion, size, entry and exit, occlusion."""
