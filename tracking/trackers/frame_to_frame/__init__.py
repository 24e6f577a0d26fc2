"""Zhong, Tan, Li, Gu and Chen: bipartite matching between frames."""
