"""A building's demand as it follows the weather and its users: the heat signature, and draws of hot water."""
