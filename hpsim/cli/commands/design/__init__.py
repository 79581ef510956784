"""Size a part of a plant without simulating a year."""
