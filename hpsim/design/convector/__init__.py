"""Wind convectors without a plant: area, place, the single tube and a sensor's error (Nilsson 1985)."""
