# Raise it whenever a change alters results: every stored one then becomes stale.
METHOD_VERSION = 1
