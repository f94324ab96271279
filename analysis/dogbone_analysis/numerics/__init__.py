"""Internal: the optimisers, root finders and the standard variates that every method shares."""
