"""The search for a better order of links: simulated annealing within the rules of growth."""
