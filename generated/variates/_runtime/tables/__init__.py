"""Samplers for fixed parameters that look draws up, and hardly ever evaluate a formula."""
