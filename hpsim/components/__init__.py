"""One file or package for each type of component, named as scenarios name the type."""
