"""The paper's whole study, run again, with each of its claims beside what was measured."""
