"""Lines in, a clean network out."""
