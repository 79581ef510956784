"""What maintainers run: the making of the manual, the translations and the typical machines."""
