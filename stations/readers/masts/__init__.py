"""A mast's files: the logger's columns, IEA Task 43 descriptions and cleaning logs."""
