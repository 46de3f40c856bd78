"""Tables to files: GeoPackage, styles, figures and the report."""
