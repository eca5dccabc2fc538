"""Growth, weight, maturity, fecundity and natural mortality."""
