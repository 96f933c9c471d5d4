"""Test a built module against its spec, by a route that shares nothing with the derivation."""
