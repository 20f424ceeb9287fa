"""From a graph and seeds to a certified vector."""

from lclust.diffusion.goal import Goal
from lclust.diffusion.run import Diffusion, Vector

__all__ = ["Diffusion", "Goal", "Vector"]
