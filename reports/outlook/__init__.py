"""A downscaling run as people read it: on the station's page, on its own, and in the report."""
