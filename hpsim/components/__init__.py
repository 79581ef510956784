"""One file a component type, named as scenarios name the type."""
