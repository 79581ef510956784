"""Frost in a cross-section of ground, as in Janson (1986): what ``hpsim ground`` works out."""
