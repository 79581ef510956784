"""The parts that the wiring puts in where lines meet. No scenario names them, and results do not show them."""
