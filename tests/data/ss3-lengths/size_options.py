"""Indices, discards, mean sizes, size frequencies and ageing error."""
