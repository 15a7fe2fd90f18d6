"""The associated graph of a cycle code: a vertex for each check and an edge for each column."""
