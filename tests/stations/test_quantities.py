from dataclasses import fields

from django.db.models import FloatField

from reports.api.readings import ReadingIn, ReadingOut
from stations.models import Observation
from stations.quantities import ASSESSED, QUANTITIES
from stations.records import Record


def test_the_model_the_record_and_the_api_have_the_declared_quantities():
    stored = {field.name for field in Observation._meta.fields if isinstance(field, FloatField)}
    assert stored == set(QUANTITIES)
    assert {field.name for field in fields(Record)} == {"time", "flags", *ASSESSED}
    assert set(ReadingIn.model_fields) == {"time", *QUANTITIES}
    assert set(ReadingOut.model_fields) >= set(QUANTITIES)
