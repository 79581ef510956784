"""A project is a scenario of today's heating, with options that are made of kits."""
