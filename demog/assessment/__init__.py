"""Estimates from data: mortality from the field, and the population model fitted to indices."""
