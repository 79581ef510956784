"""Keeps the reports' catalogues in step with the English texts. Run ``make translations``."""
