"""The verbs, their shared options, and how a problem is set up and run."""
