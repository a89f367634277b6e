"""Land screening, stored: the office's layers, and each province's result kept current."""
