"""Verify the modules of processes against the laws that their specs imply."""
