"""One power curve in two formats."""

SPEEDS, POWER = (3, 4, 8.5, 13, 25), (0, 28.5, 900, 1650, 1650)
PLAIN = "Wind speed (m/s),Power (kW)\n3,0\n4,28.5\n8.5,900\n13,1650\n25,1650\n"


def wtg(*densities):
    points = "".join(
        f'<DataPoint WindSpeed="{speed}" PowerOutput="{1000 * power}"/>'
        for speed, power in zip(SPEEDS, POWER, strict=True)
    )
    tables = "".join(
        f'<PerformanceTable AirDensity="{density}"><DataTable>{points}</DataTable>'
        '<StartStopStrategy LowSpeedCutIn="3.5" HighSpeedCutOut="20"/></PerformanceTable>'
        for density in densities
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?>'
        '<WindTurbineGenerator Description="Test 1650" RotorDiameter="82">'
        f"<SuggestedHeights><Height>78</Height></SuggestedHeights>{tables}</WindTurbineGenerator>"
    )
