"""Many runs: in worker processes beside this one, on any executor, or on a Dask cluster."""

from geogrowth.api.parallel.batches import RepeatedRuns
from geogrowth.api.parallel.dispatch import Workers, run_all

__all__ = ["RepeatedRuns", "Workers", "run_all"]
