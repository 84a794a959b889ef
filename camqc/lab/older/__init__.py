"""Johnson's method, the polynomial fit and Chen's synthesis."""
