"""A synthetic year for any town or position in Europe: the towns, the fit to the stations, and what follows from it."""
