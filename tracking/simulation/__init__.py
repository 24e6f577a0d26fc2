"""Seeded scenes with exact truth: the sample video, and the inputs of tests and benchmarks."""

from tracking.simulation.camera import Camera
from tracking.simulation.scenes import arena, crowd, fence, sample, traffic, walkers, wells
from tracking.simulation.world import World

__all__ = ["Camera", "World", "arena", "crowd", "fence", "sample", "traffic", "walkers", "wells"]
