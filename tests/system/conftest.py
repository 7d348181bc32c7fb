"""Fixtures shared by the system tests."""
import pytest

from running import Runner


@pytest.fixture
def hone(tmp_path):
    return Runner(tmp_path)


@pytest.fixture(params=[1, 2, 3], ids=lambda count: f"{count}ranks")
def ranks(request):
    return request.param
