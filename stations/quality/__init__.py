"""The checks on readings: arrays in, a mask out. `checking.check` runs them all. No Django."""
