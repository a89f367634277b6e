"""From a climate model's runs to a station's wind in the coming decades. `study` leads the way."""
