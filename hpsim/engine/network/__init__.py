"""Turns the lines that a user wrote into a ``Wiring``. ``planning.wire`` is the way in."""
