"""The Weibull distribution, and fitting it to counts. No Django."""
