"""IEA Wind Task 43's description of a mast (the WRA data model), read and written."""

from stations.readers.masts.task43.reading import read_task43
from stations.readers.masts.task43.writing import write_task43

__all__ = ["read_task43", "write_task43"]
