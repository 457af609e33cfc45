"""A table of plain text as a CSV or a LaTeX file, in which users' text stays text."""

import csv
import io
import re
from collections.abc import Sequence

Rows = Sequence[Sequence[str]]

# A spreadsheet runs a cell that starts with one of these signs, even after spaces. A signed number is harmless.
_FORMULA = re.compile(r"\s*(?:[=@]|[+-](?![\d.,]*%?$))")
_LATEX = str.maketrans(
    {
        **{sign: f"\\{sign}" for sign in "&%$#_{}"},
        **{sign: f"{{{sign}}}" for sign in "[]*"},  # at the start of a row, these would be read as options of \\
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\textquotedbl{}",
        # Signs of our own that pdfLaTeX does not know.
        "−": "$-$",
        "≤": r"$\le$",
        "≥": r"$\ge$",
        "≈": r"$\approx$",
        "′": "$'$",
        "✓": "yes",
        "✗": "no",
    }
)


def inert(cell: str) -> str:
    """The cell, with an apostrophe before it if a spreadsheet would otherwise run it as a formula."""
    return f"'{cell}" if _FORMULA.match(cell) else cell


def as_csv(header: Sequence[str], rows: Rows) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows([inert(cell) for cell in row] for row in (header, *rows))
    # Excel needs the byte-order mark to read accents. Plain files go without, since some programs keep it as a letter.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def as_latex(header: Sequence[str], rows: Rows, numeric_from: int = 1) -> bytes:
    """A `tabular` that needs no package. The columns from `numeric_from` on are aligned right."""

    def line(cells: Sequence[str]) -> str:
        return " & ".join(" ".join(cell.split()).translate(_LATEX) for cell in cells) + r" \\"

    columns = "".join("r" if place >= numeric_from else "l" for place in range(len(header)))
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\hline", line(header), r"\hline", *map(line, rows), r"\hline"]
    return "\n".join([*lines, r"\end{tabular}", ""]).encode()
