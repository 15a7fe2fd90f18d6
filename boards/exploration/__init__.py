"""The search for the smallest core that meets a rate and a loss."""

from .search import Exploration, explore

__all__ = ["Exploration", "explore"]
