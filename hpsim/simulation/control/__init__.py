"""Control by prices: what the planner is told of the plant, and how its plan becomes advice."""
