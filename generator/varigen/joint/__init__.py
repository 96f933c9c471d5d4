"""Derive the samplers of a law of several variables."""
