from tests.mapper.servers import server  # noqa: F401
