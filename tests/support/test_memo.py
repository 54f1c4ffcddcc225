import gc
import time
import weakref
from concurrent.futures import ThreadPoolExecutor

import pytest

from explorer.support.memo import memo, memo_by


class Thing:
    pass


def test_each_owner_has_its_own_value_which_is_built_once():
    value_of = memo(lambda owner: Thing())
    one, other = Thing(), Thing()
    assert not value_of.is_ready(one)
    assert value_of(one) is value_of(one)
    assert value_of.is_ready(one)
    assert value_of(one) is not value_of(other)


@pytest.mark.parametrize("decorate", [memo, memo_by(lambda: 0)])
def test_a_value_goes_with_its_owner(decorate):
    value_of = decorate(lambda owner: Thing())
    owner = Thing()
    value = weakref.ref(value_of(owner))
    assert value() is not None
    del owner
    gc.collect()
    assert value() is None


def test_the_key_decides_and_only_the_latest_values_stay():
    built = []
    value_of = memo_by(abs, keep=2)(lambda owner, number: built.append(number))
    owner = Thing()
    for number in (1, -1, 2, 1, 3, 2, 1):
        value_of(owner, number)
    assert built == [1, 2, 3, 1]


def test_a_failure_is_not_remembered():
    value_of = memo(lambda owner, table: table["key"])
    owner = Thing()
    with pytest.raises(KeyError):
        value_of(owner, {})
    assert value_of(owner, {"key": 1}) == 1


def test_threads_that_ask_at_once_share_one_value():
    @memo
    def value_of(owner):
        time.sleep(0.02)
        return Thing()

    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(value_of, [Thing()] * 4))) == 1
