# Raise it whenever a change alters results, the atlas's or a caveat's wording included: every
# stored one then becomes stale.
METHOD_VERSION = 6
