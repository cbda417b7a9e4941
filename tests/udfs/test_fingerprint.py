"""The code that shows when a stored result is out of date."""

import hashlib
import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from headrace.udfs import registry

TABLE = [[45292.0, 1 / 3, "a"], [45293.0, None, "b"]]


def code(*values):
    return registry.call("HR_FINGERPRINT", values)


@pytest.mark.parametrize(
    "saved",
    [
        [[45292, 0.333333333333333, "a"], [45293, "", "b"]],
        [[*row, None] for row in TABLE] + [["", None, "", " "]],
    ],
    ids=["fifteen digits", "blank padding"],
)
def test_what_another_program_saves_keeps_the_code(saved):
    assert code(saved) == code(TABLE)


def test_values_that_a_sheet_treats_alike_have_one_code():
    assert code(True) == code(1.0) == code(1 - 1e-15)
    assert code(-0.0) == code(0.0)


def test_any_real_change_gives_another_code():
    tables = [
        TABLE,
        TABLE[::-1],
        [TABLE[0], [45293.0, 0.0, "b"]],
        [TABLE[0], [45293.0, None, "B"]],
        [TABLE[0], [45293.0001, None, "b"]],
        [TABLE[0], ["45293", None, "b"]],
        [[45292.0, None, "a"], [45293.0, 1 / 3, "b"]],
        [[None, *row] for row in TABLE],
    ]
    assert len({*map(code, tables), code(None, TABLE)}) == len(tables) + 1


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False) | st.text(" aé") | st.none(), min_size=1))
def test_a_short_column_has_the_code_that_the_released_method_gives(column):
    """The method is written out as it was released: 38 bits of each number, after the places of them all."""
    places = [at for at, cell in enumerate(column) if type(cell) is float]
    texts = [(at, cell) for at, cell in enumerate(column) if type(cell) is str and cell.strip()]
    fraction, exponent = np.frexp([column[at] for at in places])
    with np.errstate(over="ignore"):
        rounded = np.ldexp(np.rint(fraction * 2**38), exponent - 38) + 0.0
        found = code([[cell] for cell in column])
    content = json.dumps(texts).encode() + np.array([places, rounded], "<f8").tobytes()
    content = f"0,0,{len(content)};".encode() + content if places or texts else b""
    assert found == "id-" + hashlib.sha256(content).hexdigest()[:10]
