"""Fits, intervals, design curves, residuals and the bootstrap, for any S-N model."""
