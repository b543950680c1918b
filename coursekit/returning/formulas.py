"""Find the TeX in a Markdown cell, as Jupyter does before it reads the rest, and make MathML."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape

import nh3
from latex2mathml.converter import convert

MAX_FORMULA = 5000
TAGS = {"math", "mrow", "mi", "mn", "mo", "ms", "mtext", "mspace", "mfrac", "msqrt", "mroot"}
TAGS |= {"msub", "msup", "msubsup", "munder", "mover", "munderover", "mstyle", "mpadded"}
TAGS |= {"mphantom", "menclose", "mtable", "mtr", "mtd"}
LAYOUT = {"display", "displaystyle", "mathvariant", "stretchy", "fence", "form", "accent", "width"}
LAYOUT |= {"linethickness", "columnalign", "lspace", "rspace", "minsize", "maxsize", "notation"}

_BODY = rf"(?:(?!\n[ \t]*\n).){{1,{MAX_FORMULA}}}?"  # within one paragraph
_FOUND = re.compile(
    r"^ *(?P<fence>```+|~~~+).*?(?:^ *(?P=fence)|\Z)"  # code and \$ are no formulas
    rf"|(?P<ticks>`+){_BODY}(?P=ticks)|\\\$"
    rf"|\$\$(?P<block>{_BODY})\$\$"
    rf"|\\\\?\[(?P<bracketed>{_BODY})\\\\?\]"
    rf"|\\\\?\((?P<rounded>{_BODY})\\\\?\)"
    rf"|(?P<layout>\\begin\{{(?P<name>\w+\*?)\}}.{{1,{MAX_FORMULA}}}?\\end\{{(?P=name)\}})"
    r"|\$(?!\d[^$]*(?:\s\$|\$\d))"  # nor is "$5 or $6"
    rf"(?P<inline>(?:\\text\{{[^{{}}]*\}}|\\.|(?!\n[ \t]*\n)[^$\\]){{1,{MAX_FORMULA}}}+)\$",
    re.S | re.M,
)
_MACRO = re.compile(r"\\(?:re)?newcommand\{?\\\w+\}?(?:\[\d\])?\{(?:[^{}]|\{[^{}]*\})*\}")


@dataclass(frozen=True)
class Formula:
    start: int
    end: int
    html: str


def formulas(text: str) -> Iterator[Formula]:
    macros = ""
    for match in _FOUND.finditer(text):
        inline = match["inline"] or match["rounded"]
        if typed := inline or match["block"] or match["bracketed"] or match["layout"]:
            tex = re.sub(r"(?m)^ *> ", "", typed)  # inside a quotation
            macros += "".join(_MACRO.findall(tex))
            tex = _MACRO.sub("", tex)
            yield Formula(*match.span(), _mathml(macros, tex, bool(inline)) if tex.strip() else "")


def _mathml(macros: str, typed: str, inline: bool) -> str:
    # The converter knows these layouts under other names.
    tex = re.sub(r"\\(begin|end)\{(align(ed)?|gather(ed)?|eqnarray)\*?\}", r"\\\1{align*}", typed)
    tex = re.sub(r"\\(begin|end)\{equation\*?\}", "", tex)
    tex = re.sub(r"\\text\{([^{}$]*)\$([^{}$]*)\$", r"\\text{\1}\2\\text{", tex)
    try:
        mathml = convert(macros + tex, display="inline" if inline else "block")
    except Exception:  # it has no one class for bad TeX
        return f"<code>{escape(typed)}</code>"
    # It copies the contents of \text{...} as they are.
    mathml = re.sub(
        r"<mtext>(.*?)</mtext>", lambda m: f"<mtext>{m[1].replace('<', '&lt;')}</mtext>", mathml
    )
    return nh3.clean(mathml, tags=TAGS, attributes={"*": LAYOUT})
