"""Results at a species' central values: its inputs, mortality, life table and r_max."""
