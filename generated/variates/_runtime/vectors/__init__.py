"""Frozen laws whose draw is a vector."""
