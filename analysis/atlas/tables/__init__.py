"""The roughness tables that come with Windsite."""

from importlib.resources import files

TABLES = {"worldcover": "ESA WorldCover", "corine": "CORINE Land Cover"}
ROUGHEST = 4  # m; no ground is rougher


def built_in_table(key: str) -> str:
    """The text of a land-cover table that comes with Windsite."""
    return (files(__name__) / f"{key}.txt").read_text("utf-8")
