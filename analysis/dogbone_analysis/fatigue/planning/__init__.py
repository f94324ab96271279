"""Test plans: where to test, how many specimens, and whether the plan holds in simulation."""
