"""Rankings, standings and normals."""
