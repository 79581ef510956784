"""Gets a typical year from the European Commission's PVGIS."""

import json
import os
from typing import Any

from hpsim.errors import InputError

TIME_LIMIT_S = 30.0


def fetch_typical_year(latitude_deg: float, longitude_deg: float, suffix: str) -> str:
    """Return the text of a PVGIS file: JSON or EPW if the suffix says so, and otherwise CSV.

    The variable HPSIM_PVGIS_URL names another server than the Commission's.
    """
    if not (abs(latitude_deg) <= 90 and abs(longitude_deg) <= 180):
        raise InputError("--fetch takes a latitude from -90 to 90, and then a longitude from -180 to 180.")
    import pvlib.iotools
    import requests

    url = os.environ.get("HPSIM_PVGIS_URL", pvlib.iotools.pvgis.URL).rstrip("/") + "/"
    kind = "epw" if suffix.lower() == ".epw" else "json"
    try:
        rows, about = pvlib.iotools.get_pvgis_tmy(
            latitude_deg, longitude_deg, kind, map_variables=False, url=url, timeout=TIME_LIMIT_S, coerce_year=None
        )
        return _epw(rows, about) if kind == "epw" else _json_or_csv(rows, about, suffix.lower() == ".json")
    except requests.Timeout:
        raise InputError(f"PVGIS did not answer within {TIME_LIMIT_S:g} s. Try again later.") from None
    except requests.ConnectionError:
        raise InputError(
            "PVGIS cannot be reached. Check the connection to the internet. Offline, use a weather file or one of "
            "`hpsim list climates`."
        ) from None
    except requests.HTTPError as error:
        raise InputError(f"PVGIS gave no weather for {latitude_deg:g}, {longitude_deg:g}: {error}") from None
    except (requests.RequestException, ValueError, LookupError, TypeError):
        raise InputError("The answer from PVGIS was not a typical year. Try again later.") from None


def _epw(rows: Any, about: dict[str, Any]) -> str:
    head = [
        ",".join(map(str, about.values())),
        *(f"{line},0" for line in ("DESIGN CONDITIONS", "TYPICAL/EXTREME PERIODS", "GROUND TEMPERATURES")),
        "HOLIDAYS/DAYLIGHT SAVING,No,0,0,0",
        "COMMENTS 1,PVGIS (c) European Union",
        "COMMENTS 2,The hours are in UTC",
        "DATA PERIODS,1,1,Data,Monday,1/1,12/31",
    ]
    return "\n".join([*head, rows.to_csv(header=False, index=False, lineterminator="\n")])


def _json_or_csv(rows: Any, about: dict[str, Any], as_json: bool) -> str:
    rows = rows.set_axis(rows.index.strftime("%Y%m%d:%H%M")).rename_axis("time(UTC)").reset_index()
    place, months = about["inputs"]["location"], about["months_selected"]
    if as_json:
        meta = {"inputs": about["inputs"].pop("descriptions"), "outputs": about.get("outputs", {})}
        outputs = {"months_selected": months, "tmy_hourly": rows.to_dict("records")}
        return json.dumps({"inputs": about["inputs"], "outputs": outputs, "meta": meta})
    head = [
        f"Latitude (decimal degrees): {place['latitude']}",
        f"Longitude (decimal degrees): {place['longitude']}",
        f"Elevation (m): {place['elevation']}",
        "month,year",
        *(f"{each['month']},{each['year']}" for each in months),
    ]
    return "\n".join([*head, rows.to_csv(index=False, lineterminator="\n"), "PVGIS (c) European Union\n"])
