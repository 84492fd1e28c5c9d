"""Nonnegativity and the minimum of a polynomial on a region, by identities of the Positivstellensatz."""
