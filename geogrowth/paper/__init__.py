"""The paper's whole study, run again, with each of its claims beside what was measured."""

from geogrowth.paper.study import Study, study

__all__ = ["Study", "study"]
