"""Distributions fitted to the draws, and their text for other assessment tools."""
