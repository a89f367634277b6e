"""Power curves: the built-in ones, and readers for those that people bring. No Django."""
