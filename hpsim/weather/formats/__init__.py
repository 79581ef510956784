"""One module a format. Each tells its files by their content, and says what the format implies."""
