"""What users give, as clean values: files, graphs, OpenStreetMap, columns, demand and trips."""
