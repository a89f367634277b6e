"""Wind farms: layouts, wakes, net yield and cost. No Django."""
