"""What a graph says about a code before any frame is sent: cycles, distance, thresholds and limits."""

from .cycles import count_cycles, girth
from .degree_search import search_distribution
from .distance import distance_bound
from .ensembles.distribution import Distribution
from .ensembles.of_code import ensemble_of
from .ensembles.protograph import Protograph
from .limits import shannon_limit_db
from .notation import read_distribution, read_protograph
from .thresholds import Convergence, convergence, threshold_db

__all__ = [
    "Convergence",
    "Distribution",
    "Protograph",
    "convergence",
    "count_cycles",
    "distance_bound",
    "ensemble_of",
    "girth",
    "read_distribution",
    "read_protograph",
    "search_distribution",
    "shannon_limit_db",
    "threshold_db",
]
