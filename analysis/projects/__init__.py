"""Farm projects, stored and kept current."""
