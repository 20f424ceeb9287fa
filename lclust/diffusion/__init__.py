"""From a graph and seeds to a certified vector."""

from lclust.diffusion.goal import Goal
from lclust.diffusion.run import Certified, Diffusion

__all__ = ["Certified", "Diffusion", "Goal"]
