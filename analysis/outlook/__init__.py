"""Downscaling in the product: the command's files and text, and the runs that staff start."""
