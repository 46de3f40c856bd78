"""Compiled building blocks: graph search, the distance matrix and polygon clipping."""
