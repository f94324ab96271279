"""What kinds share on the way from stored tests and parameters to numbers. No Django."""
