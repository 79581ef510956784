"""Makes the data behind ``weather.place``."""
