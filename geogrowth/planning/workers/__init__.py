"""Many runs: in worker processes beside this one, on any executor, or on a Dask cluster."""

from geogrowth.planning.workers.backlog import OPTIMIZED, Series
from geogrowth.planning.workers.dispatch import Place, run_all

__all__ = ["OPTIMIZED", "Place", "Series", "run_all"]
