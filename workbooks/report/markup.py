"""HTML. Only what these functions make is markup: any other text is escaped, whoever wrote it."""

import html
import re
from collections.abc import Iterable

from headrace.workbooks.declare import styles

_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_STYLE = f"""
@page {{ size: A4; margin: 15mm 14mm 16mm; @bottom-right {{ content: counter(page) " / " counter(pages);
  font: 8pt sans-serif; color: {styles.GREY} }} }}
body {{ font: 10pt/1.4 Calibri, Carlito, "Segoe UI", Arial, sans-serif; color: #1c2430; background: #fff;
  overflow-wrap: break-word; print-color-adjust: exact; -webkit-print-color-adjust: exact; margin: 0 }}
@media screen {{ body {{ font-size: 11pt; max-width: 56em; margin: 2em auto; padding: 0 1em }} }}
h1, h2, h3, h4, caption {{ break-after: avoid; line-height: 1.2 }}
h1 {{ font-size: 2em; color: {styles.NAVY}; margin: 0 }}
h2 {{ font-size: 1.45em; color: {styles.NAVY}; border-bottom: 2px solid; margin: 1.3em 0 .5em }}
h3 {{ font-size: 1.2em; color: {styles.NAVY}; margin: 1.1em 0 .3em }}
h4 {{ font-size: 1em; color: {styles.TEAL}; margin: .8em 0 .2em }}
section {{ orphans: 1; widows: 1 }} p {{ margin: .4em 0; orphans: 2; widows: 2 }}
.lead {{ font-size: 1.1em }} .note, .unit {{ color: {styles.GREY} }} .note {{ font-size: .9em }}
.tiles {{ display: grid; grid: auto auto auto / auto-flow minmax(0, 1fr); gap: 0 4px; margin: .8em 0;
  break-inside: avoid }}
.tile {{ display: grid; grid-row: span 3; grid-template-rows: subgrid; align-items: center;
  background: {styles.PALE}; text-align: center; padding: .5em .2em; color: {styles.GREY} }}
.tile b {{ min-width: 0; font-size: 1.55em; color: {styles.NAVY} }}
.status, .notice {{ padding: .4em .8em; margin: .7em 0; border-left: 4px solid; break-inside: avoid }}
.status ul {{ margin: .2em 0; padding-left: 1.2em }}
.pass {{ color: #1E6B41; background: #E6F5EA }} .warn, .notice {{ color: #7A4B00; background: #FFF4DC }}
.fail {{ color: #9C0006; background: #FFE3E6 }}
.columns {{ columns: 2; column-gap: 2em }} .group {{ padding-top: 1px }}
.group:has(.pairs, .short):not(:has(.pairs tr:nth-child(17))) {{ break-inside: avoid }}
.group .scroll {{ overflow: visible }}
table {{ border-collapse: collapse; font-variant-numeric: tabular-nums }}
td, th {{ padding: .1em .45em; border-bottom: 1px solid #E6EAEE; text-align: left; vertical-align: top }}
tr {{ break-inside: avoid }} .number {{ text-align: right }} td.number, .brief {{ white-space: nowrap }}
tbody tr:nth-child(-n+4), tbody tr:nth-last-child(-n+3) {{ break-before: avoid }}
tbody tr:first-child {{ break-before: auto }} .grid .number + :not(.number) {{ padding-left: 1.4em }}
.pairs {{ width: 100% }} .pairs td:first-child {{ padding-left: 0 }} .pairs td.number {{ font-weight: 600 }}
.pairs td.words {{ text-align: right; font-weight: 600 }}
.pairs .unit {{ width: 15%; white-space: nowrap; font-size: .9em }}
.grid {{ font-size: .85em; margin: .2em 0 .7em }} .grid.wide {{ width: 100%; font-size: .76em }}
.grid th {{ background: {styles.PALE}; color: {styles.NAVY}; vertical-align: bottom }}
.sum td {{ font-weight: 700; border-top: 1px solid {styles.GREY} }}
.part td {{ color: {styles.TEAL}; font-weight: 700 }}
.part, h3 + .note, h3 + .notice {{ break-after: avoid }} .short {{ break-inside: avoid }} .scroll {{ overflow-x: auto }}
figure {{ display: inline-block; width: 50%; margin: .3em 0; vertical-align: top; break-inside: avoid }}
figure.wide {{ width: 100% }} figure img {{ width: 100% }}
figcaption {{ font-weight: 700; color: {styles.NAVY}; text-align: center }}
footer {{ margin-top: 1.5em; border-top: 1px solid {styles.RULE}; color: {styles.GREY}; font-size: .9em;
  break-inside: avoid }}
@media screen and (max-width: 40em) {{ figure {{ width: 100% }} .columns {{ columns: 1 }}
  .tiles {{ grid: auto-flow / 1fr 1fr; gap: 4px }} }}
@media print {{ .scroll {{ overflow: visible }} }}
"""


class Markup(str):
    """Text that is HTML already."""


Content = str | Iterable["Content"]


def joined(content: Content) -> Markup:
    if isinstance(content, Markup):
        return content
    if isinstance(content, str):
        return Markup(html.escape(_UNPRINTABLE.sub(" ", content)))
    return Markup("".join(map(joined, content)))


def tag(name: str, *content: Content, **attributes: str) -> Markup:
    """An element. `name` may go on to its classes, as in "td.number".

    >>> tag("p.note", "a < b", tag("b", "!"))
    '<p class="note">a &lt; b<b>!</b></p>'
    """
    name, *classes = name.split(".")
    given = {"class": " ".join(filter(None, classes)), **attributes}
    listed = "".join(f' {key}="{joined(value)}"' for key, value in given.items() if value)
    return Markup(f"<{name}{listed}>" + ("" if name == "img" else f"{joined(content)}</{name}>"))


def page(title: str, body: Content) -> bytes:
    """A whole page. It may load nothing and run nothing."""
    head = (
        '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"{tag('title', title)}<style>{_STYLE}</style></head>\n"
    )
    return f"{head}{tag('body', body)}</html>\n".encode()
