"""Order the links of a planned transport network so that it is useful early.

Only the names in ``__all__`` are public; the sub-packages may change between releases.
"""

from geogrowth._errors import GeogrowthWarning, InputError
from geogrowth._version import __version__
from geogrowth.network.osm import from_osm
from geogrowth.network.reading import read
from geogrowth.network.stylized import stylized
from geogrowth.planning.checking import Check, check
from geogrowth.planning.comparing import compare
from geogrowth.planning.comparison import Comparison
from geogrowth.planning.growing import evaluate, grow
from geogrowth.planning.growth import Growth
from geogrowth.planning.loading import load
from geogrowth.planning.optimizing import optimize
from geogrowth.planning.study import Study, study
from geogrowth.strategies.custom import Strategy

__all__ = [
    "Check",
    "Comparison",
    "GeogrowthWarning",
    "Growth",
    "InputError",
    "Strategy",
    "Study",
    "__version__",
    "check",
    "compare",
    "evaluate",
    "from_osm",
    "grow",
    "load",
    "optimize",
    "read",
    "study",
    "stylized",
]
