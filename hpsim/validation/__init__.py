"""Printed or measured figures beside those that hpsim computes."""
