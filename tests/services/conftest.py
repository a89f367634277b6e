from contextlib import contextmanager

import pytest

from tests.services import servers
from tests.services.site import COMPOSE, Site


@pytest.fixture(scope="session")
def postgres():
    with servers.postgres() as server:
        yield server


@pytest.fixture(scope="session")
def production(postgres, pango, tmp_path_factory):
    """Call it for a block in which the services of docker-compose.yml run as plain processes."""

    @contextmanager
    def running(codes, *, hasty=False):
        folder = tmp_path_factory.mktemp("production")
        redis = servers.Redis(folder)
        redis.start()
        try:
            with Site(folder, postgres.new_database(), redis) as site:
                site.run(*COMPOSE["migrate"]["command"])
                site.set_up(codes, monthly=not hasty)
                if hasty:
                    (site.controls / "hasty").touch()
                for service in ("web", "worker", "beat"):
                    site.start(service)
                site.wait_until_healthy()
                yield site
        finally:
            redis.stop()

    return running
