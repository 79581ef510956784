"""Heat exchangers between brine and a stream of air or water."""
