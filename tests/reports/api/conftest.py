import pytest
from django.test import Client

from stations.models import Province, Station
from windsite.models import Token


def client_of(user):
    key = Token(user=user, name="tests").issue()
    return Client(headers={"Authorization": f"Bearer {key}"}, enforce_csrf_checks=True)


@pytest.fixture
def reader(viewer):
    return client_of(viewer)


@pytest.fixture
def writer(data_entry):
    return client_of(data_entry)


@pytest.fixture
def station(db):
    province = Province.objects.create(name="North")
    return Station.objects.create(code="N/1", name="Northby", province=province)
