"""What several types of component are built from. This package is not a type."""
