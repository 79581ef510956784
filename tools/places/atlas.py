"""Fits the maps of Europe's climate: python -m tools.places.atlas NORMALS.csv

The normals are those of the WMO for 1991-2020 (NOAA NCEI accession 0253808, doi 10.25921/800j-vn07).
"""

import sys
from pathlib import Path

from hpsim.weather.places.atlas import ATLAS_FILE
from hpsim.weather.places.fitting import fitted_atlas, read_normals, read_terrain

if __name__ == "__main__":
    fitted_atlas(read_normals(Path(sys.argv[1])), read_terrain()).save(ATLAS_FILE)
    print(f"{ATLAS_FILE.stat().st_size} bytes")
