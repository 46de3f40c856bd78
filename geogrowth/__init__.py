"""Order the links of a planned transport network so that it is useful early."""

from geogrowth._errors import GeogrowthWarning, InputError
from geogrowth._version import __version__

__all__ = ["GeogrowthWarning", "InputError", "__version__"]
