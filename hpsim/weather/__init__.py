"""Weather from files and from monthly climate figures, as whole hours."""
