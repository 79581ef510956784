"""Calculators that need no plant: sizing, and ground sections."""
