"""What a reading measures, declared once. No Django.

`Observation`, `Record` and the API's schemas have a field for each, which a test holds them to.
"""

from typing import NamedTuple

from windsite.core.messages import Message, message


class Quantity(NamedTuple):
    label: Message
    heading: str  # by which the plain reader knows the column and its unit
    is_wind: bool = False
    assessed: bool = True  # whether the checks and the science read it


# In the order of a register. NaN is missing.
QUANTITIES = {
    # Degrees that the wind comes from; NaN too when calm or variable.
    "direction": Quantity(message("direction"), "direction", is_wind=True),
    "speed": Quantity(message("speed"), "speed", is_wind=True),  # m/s; 0 is a calm
    "gust": Quantity(message("gust"), "gust", assessed=False),  # m/s
    "temperature": Quantity(message("temperature"), "temperature (C)"),
    "pressure": Quantity(message("pressure"), "station pressure (hPa)"),  # never at sea level
}
ASSESSED = tuple(name for name, quantity in QUANTITIES.items() if quantity.assessed)
