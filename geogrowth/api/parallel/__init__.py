"""Many runs: in worker processes beside this one, on any executor, or on a Dask cluster."""

from geogrowth.api.parallel.backlog import OPTIMIZED, Series
from geogrowth.api.parallel.dispatch import Place, run_all

__all__ = ["OPTIMIZED", "Place", "Series", "run_all"]
