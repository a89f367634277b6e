from dataclasses import dataclass

import pandas as pd
import pytest

from stations.readers import read
from stations.readers.types import ReadingOptions, WindFile

KNOT = 1852 / 3600


@dataclass
class Outcome:
    file: WindFile
    rows: pd.DataFrame
    rejects: list

    @property
    def times(self):
        return [f"{time:%Y-%m-%d %H:%M}" for time in self.rows.time]

    @property
    def notes(self):
        return " ".join(map(str, self.file.notes))

    def __getitem__(self, column):
        """A column to compare with a list, in which None is missing."""
        values = [None if pd.isna(value) else value for value in self.rows[column].tolist()]
        return pytest.approx(values, abs=1e-5)


def read_all(path, allow_undated=False, **options):
    file = read(path, ReadingOptions(**options), allow_undated=allow_undated)
    batches = list(file.batches)
    rows = pd.concat([batch.rows for batch in batches]) if batches else None
    return Outcome(file, rows, [reject for batch in batches for reject in batch.rejects])
