"""Runs a graph of components through time. It knows no component by name."""
