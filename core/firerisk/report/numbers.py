"""How a number is shown, as text and as an Excel format that looks the same."""

import math

from firerisk.report.blocks import Cell, Marked, Number, Style


def _layout(value: float, style: Style) -> tuple[str, int]:
    """Return "fixed", "scientific", "percent" or "exact", and the number of decimals."""
    size = abs(value)
    if style == "exact":
        return "exact", 0
    if style == "index":
        return "fixed", 4
    if style == "percent":
        return "percent", 1 if size == 0 or size >= 0.00995 else min(
            6, 1 - math.floor(math.log10(100 * size))
        )
    if size == 0 or style == "integer" or (style == "money" and 100 <= size < 1e15):
        return "fixed", 0
    if style == "scientific" or not 1e-3 <= size < 1e9:
        return "scientific", 3
    if style == "probability":
        return "fixed", 6
    return "fixed", max(0, 3 - math.floor(math.log10(float(f"{size:.4g}"))))


def number_text(value: float, style: Style = "number") -> str:
    """Return a number as a person reads it. Thousands are set off by narrow spaces, which no locale misreads."""
    if not math.isfinite(value):
        return {math.inf: "∞", -math.inf: "-∞"}.get(value, "undefined")
    form, decimals = _layout(value, style)
    if form == "exact":
        return f"{value:.10g}".replace("e-0", "e-").replace("e+", "e")
    if form == "percent":
        return f"{100 * value:.{decimals}f} %"
    if form == "scientific":
        mantissa, exponent = f"{value:.{decimals}e}".split("e")
        return f"{mantissa}e{int(exponent)}"
    return f"{value + 0.0:,.{decimals}f}".replace(",", "\u202f" if abs(value) >= 10_000 else "")


def excel_format(number: Number) -> str:
    """Return the Excel number format for a finite number."""
    form, decimals = _layout(number.value, number.style or "number")
    fraction = "." + "0" * decimals if decimals else ""
    formats = {"exact": "General", "percent": f"0{fraction} %", "scientific": f"0{fraction}E+00"}
    return (f'"{number.bound} "' if number.bound else "") + formats.get(form, f"#,##0{fraction}")


def as_number(cell: Cell, style: Style) -> Number | None:
    """Return a cell as a number with its style settled, or None if it holds none."""
    if cell is None or isinstance(cell, str | Marked):
        return None
    if isinstance(cell, Number):
        return Number(float(cell.value), cell.style or style, cell.bound)
    return Number(float(cell), style)


def cell_text(cell: Cell, style: Style = "number") -> str:
    """Return a cell as a person reads it."""
    if number := as_number(cell, style):
        return f"{number.bound} {number_text(number.value, number.style or style)}".lstrip()
    return cell.text if isinstance(cell, Marked) else str(cell or "")
