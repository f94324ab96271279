"""Internal: the one optimiser, the root finder and the standard variates that every method shares."""
