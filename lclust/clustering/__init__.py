"""From a vector to a cluster."""
