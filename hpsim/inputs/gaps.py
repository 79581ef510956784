"""What to do instead, for a user who asks for something that hpsim cannot do. See docs/limits.md."""

import re

# Each pattern is for a whole key, value, type or kit that hpsim has refused.
_ADVICE = {
    r"\d+ ?(s|m|min|minutes)": "hpsim has no step below an hour. Size for shorter peaks by the maker's rules.",
    r"kvs?|balancing\w*|pump_curve": "hpsim does not find flows from pressures. Give each branch its share.",
    r"\w*zones|rooms|\w*humidif\w+|humidity": "A building is one room without humidity. Use one building for each "
    "zone, or take the hourly load from a building simulator into a load_profile.",
    r"groundwater_(flow|velocity|speed)\w*|darcy\w*": "hpsim has no flow of groundwater past boreholes. The result "
    "without it is on the safe side for heating.",
    r"aquifer\w*|ates": "hpsim stores no heat in an aquifer. Use groundwater for wells with a known temperature.",
    r"heat_recovery|desuperheater\w*": "Only a building has heat recovery. To use the heat from cooling, let the "
    "machine that cools share a source with the heat pump.",
    r"condensing\w*|efficiency_curve|part_load\w*": "A boiler's efficiency is constant. Give that of the whole year.",
    r"chp|cogeneration|wind[_-]?(turbine|power)|fuel[_-]cell": "Only solar panels make electricity. Write a component "
    "of your own, or take the income off the costs yourself.",
    r"inflation\w*|(\w+_)?tax(es|_rate)?|depreciation\w*": "hpsim counts no inflation, depreciation or tax on profit. "
    "Give real rates, put energy taxes into the prices, and add the rest to the workbook's cash flow.",
    r"cascade|cold[_-]network": "Kits make one heat pump. For several, give the option its own components and "
    "plant.connections, as in the ready plants office-cascade and cold-network.",
    r"(.*\.)?fmu": "hpsim exchanges no FMUs. Read and write hourly series as CSV files.",
}


def advice(word: str) -> str:
    """Return what to do about a refused word, with a space after it, or nothing if the word names no known gap.

    >>> advice("condensing"), advice("colour")
    ("A boiler's efficiency is constant. Give that of the whole year. ", '')
    """
    return next((f"{text} " for pattern, text in _ADVICE.items() if re.fullmatch(pattern, word.lower())), "")
