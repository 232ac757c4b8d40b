"""Networks in files: DIMACS, edge tables and GraphML."""
