"""The four pages on a project that a client signs."""
