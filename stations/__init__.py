"""What was measured, and whether to trust it."""
