"""What the heat costs."""
