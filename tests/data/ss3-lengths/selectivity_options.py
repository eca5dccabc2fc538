"""Selectivity by length, retention, discard mortality, and the advice that depends on them."""
