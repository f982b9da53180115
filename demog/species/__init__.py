"""The species file: its schema, distributions and scenarios, and the vital rates that it describes."""
