"""The age-structured population under fishing: its annual step, its equilibria and its fishing limits."""
