"""S-N models, one to a file, all behind the interface in `interface`."""
