"""The compiled loop that takes a plant through its steps. ``engine/plant.py`` is the way in."""
