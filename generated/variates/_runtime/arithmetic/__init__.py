"""Intervals and double-doubles that run through formulas written for numpy arrays."""
