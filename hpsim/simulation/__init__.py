"""run(scenario) and its Result."""
