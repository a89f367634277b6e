"""The science: NumPy and SciPy, no Django, no I/O, one topic a module."""
