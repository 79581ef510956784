"""Plans stores of heat and electricity against prices. Powers are in kW, and a step is an hour."""
