"""Any law with other parameters for each draw: rejection under envelopes that neighbours share."""
