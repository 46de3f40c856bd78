"""Whole projects, by phase: corridors, the rules that they must keep, and the search."""
