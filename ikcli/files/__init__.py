"""Reading users' targets and joint values from YAML, JSON and CSV."""
