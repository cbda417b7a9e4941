"""Reads a workbook's styles: the number format and the colours that each gives a cell."""

import colorsys
import re
from typing import Any, NamedTuple

from headrace.workbooks.document.content import BLACK, WHITE, Ink
from headrace.workbooks.xlsx.parts import MAIN

_DRAWING = "{http://schemas.openxmlformats.org/drawingml/2006/main}"
#: In the order in which styles number them, which is not that of the theme's own part.
_THEME = ["lt1", "dk1", "lt2", "dk2", *(f"accent{number}" for number in range(1, 7)), "hlink", "folHlink"]
_SEE_THROUGH = ("none", "gray125", "gray0625")
_HEX = re.compile("[0-9A-F]{6}")
#: The commonest of the formats that a file gives by number alone (ECMA-376, part 1, 18.8.30).
_USUAL_FORMATS = {0: "", 1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 49: "@"}
_PALETTE_SIZE, _FIRST_OWN_FORMAT = 64, 164


def _built_in(number: str) -> str:
    """openpyxl has the whole table, but takes a seventh of a second to import."""
    if not number.isdecimal() or int(number) >= _FIRST_OWN_FORMAT:
        return ""
    if int(number) in _USUAL_FORMATS:
        return _USUAL_FORMATS[int(number)]
    from openpyxl.styles.numbers import BUILTIN_FORMATS

    return str(BUILTIN_FORMATS.get(int(number), ""))


class Style(NamedTuple):
    """Of a conditional style, whatever it leaves as it is is ""."""

    fmt: str
    ink: Ink


def _tinted(colour: str, tint: float) -> str:
    """ECMA-376, part 1, 18.8.19: a tint moves the lightness towards black or white."""
    hue, light, saturation = colorsys.rgb_to_hls(*(part / 255 for part in bytes.fromhex(colour)))
    light = light * (1 + tint) if tint < 0 else light * (1 - tint) + tint
    return bytes(round(255 * part) for part in colorsys.hls_to_rgb(hue, light, saturation)).hex().upper()


class Styles:
    """`cells` and `conditional` are keyed by the numbers that sheets use."""

    def __init__(self, root: Any = None, theme: Any = None) -> None:
        self.cells: dict[str, Style] = {}
        self.conditional: dict[str, Style] = {}
        self._theme, self._palette = [WHITE, BLACK], list[str]()
        if theme is not None:
            found = (theme.find(f".//{_DRAWING}clrScheme/{_DRAWING}{name}/*") for name in _THEME)
            self._theme = ["" if one is None else one.get("lastClr", one.get("val", "")) for one in found]
        if root is not None:
            self._palette = [
                one.get("rgb", "") for one in root.iterfind(f"{MAIN}colors/{MAIN}indexedColors/*")
            ]
            self._read(root)

    def _indexed(self, number: int) -> str:
        if number < len(self._palette):
            return self._palette[number]
        from openpyxl.styles.colors import COLOR_INDEX

        return str(COLOR_INDEX[number])

    def colour(self, element: Any, default: str) -> str:
        if element is None:
            return default
        colour = element.get("rgb", "")
        if (number := element.get("theme", "")).isdecimal() and int(number) < len(self._theme):
            colour = self._theme[int(number)]
        if (number := element.get("indexed", "")).isdecimal() and int(number) < _PALETTE_SIZE:
            colour = self._indexed(int(number))
        if not _HEX.fullmatch(colour := colour[-6:].upper()):
            return default
        tint = float(element.get("tint", 0))
        return _tinted(colour, tint) if 0 < abs(tint) <= 1 else colour

    def _font(self, font: Any, default: str) -> tuple[str, float]:
        size = None if font is None else font.find(f"{MAIN}sz")
        colour = default if font is None else self.colour(font.find(f"{MAIN}color"), default)
        return colour, Ink().size if size is None else float(size.get("val", Ink().size))

    def _fill(self, fill: Any) -> str:
        pattern = fill.find(f"{MAIN}patternFill")
        if pattern is None:
            return self.colour(fill.find(f".//{MAIN}color"), WHITE)
        if pattern.get("patternType", "none") in _SEE_THROUGH:
            return WHITE
        return self.colour(pattern.find(f"{MAIN}fgColor"), BLACK)

    def _read(self, root: Any) -> None:
        def listed(path: str) -> list[Any]:
            return list(root.iterfind("/".join(MAIN + tag for tag in path.split("/"))))

        codes = {one.get("numFmtId"): one.get("formatCode", "") for one in listed("numFmts/numFmt")}
        fonts = {str(at): self._font(font, BLACK) for at, font in enumerate(listed("fonts/font"))}
        fills = {str(at): self._fill(fill) for at, fill in enumerate(listed("fills/fill"))}
        for at, xf in enumerate(listed("cellXfs/xf")):
            colour, size = fonts.get(xf.get("fontId", "0"), (BLACK, Ink().size))
            ink = Ink(colour, fills.get(xf.get("fillId", "0"), WHITE), size)
            number = xf.get("numFmtId", "")
            self.cells[str(at)] = Style(codes[number] if number in codes else _built_in(number), ink)
        for at, dxf in enumerate(listed("dxfs/dxf")):
            code, (colour, _) = dxf.find(f"{MAIN}numFmt"), self._font(dxf.find(f"{MAIN}font"), "")
            behind = self.colour(dxf.find(f".//{MAIN}bgColor"), "") or self.colour(
                dxf.find(f".//{MAIN}fgColor"), ""
            )
            self.conditional[str(at)] = Style(
                "" if code is None else code.get("formatCode", ""), Ink(colour, behind)
            )
