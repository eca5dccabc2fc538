"""Compositions of lengths and of ages, and age at length."""
