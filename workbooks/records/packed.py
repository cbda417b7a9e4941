"""A long column of short ASCII cells in one array. Its cells become Python's texts only if something asks for them."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

WIDEST = 40
_EXACT_DIGITS = 15  # So many make a whole number that a float holds, and one division then rounds it rightly.
_POWERS = np.array([float(10**power) for power in range(WIDEST + 1)])


class Packed(Sequence[str]):
    def __init__(self, texts: Any) -> None:
        self.texts = texts

    @classmethod
    def cut(cls, data: bytes, starts: Any, ends: Any) -> "Packed":
        """The cells at some places in `data`, which must go on for `WIDEST` bytes after the last."""
        lengths = ends - starts
        width = max(int(lengths.max()), 1)
        texts = np.ndarray(len(data) - width + 1, f"S{width}", data, strides=1)[starts]
        letters = texts.view(np.uint8).reshape(-1, width)
        for place in range(int(lengths.min()), width):
            letters[:, place] *= lengths > place
        return cls(texts)

    def between(self, before: Sequence[str], after: Sequence[str]) -> Sequence[str]:
        others = [*before, *after]
        if max(map(len, others), default=0) > WIDEST or not "".join(others).isascii():
            return [*before, *self, *after]
        return Packed(np.concatenate([np.array(before, "S"), self.texts, np.array(after, "S")]))

    @cached_property
    def letters(self) -> Any:
        """A row of character codes for each place, with 0 after a cell's end."""
        return np.ascontiguousarray(self.texts.view(np.uint8).reshape(len(self), -1).T)

    @cached_property
    def decimals(self) -> Any:
        """The numbers, with NaN for a blank. None unless each is just digits, with perhaps a minus and a point."""
        whole = np.zeros(len(self), np.int64)
        digits, places, points = np.zeros((3, len(self)), np.uint8)
        minus = self.letters[0] == ord("-")
        for at, letters in enumerate(self.letters):
            figure = letters - np.uint8(ord("0"))
            is_digit, is_point = figure < 10, letters == ord(".")
            if not (is_digit | is_point | (letters == 0) | (minus & (at == 0))).all():
                return None
            whole *= is_digit * np.uint8(9) + np.uint8(1)
            whole += figure * is_digit
            digits += is_digit
            places += is_digit * points
            points += is_point
        blank = self.letters[0] == 0
        if points.max() > 1 or digits.max() > _EXACT_DIGITS or ((digits == 0) != blank).any():
            return None
        values = whole / _POWERS[places]
        values[minus] *= -1
        values[blank] = np.nan
        return values

    @cached_property
    def _cells(self) -> list[str]:
        return list(map(bytes.decode, self.texts.tolist()))

    def __len__(self) -> int:
        return len(self.texts)

    def __getitem__(self, at: Any) -> Any:
        found = self.texts[at]
        return list(map(bytes.decode, found.tolist())) if isinstance(at, slice) else found.decode()

    def __iter__(self) -> Iterator[str]:
        """A search that ends at the first cell needs no others."""
        yield self[0]
        yield from self._cells[1:]

    def index(self, value: Any, *within: Any) -> int:
        return self._cells.index(value, *within)
