"""Test the modules of random vectors against their specs."""
