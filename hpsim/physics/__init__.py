"""Pure functions of water, ice, brine, air and ground. They know nothing else of hpsim."""
