"""A stored station's assessment: computed, saved, cached and loaded."""
