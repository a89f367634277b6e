"""Where to build: developable land, its zones and their cost."""
