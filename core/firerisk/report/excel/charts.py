"""Figures as native Excel charts, drawn from the cells of the tables wherever those hold the numbers.

The XML is written here: openpyxl takes five times as long, and stores no numbers in the chart for a preview.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
from openpyxl.chart import ScatterChart
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.xml.functions import fromstring

from firerisk.arrays import Array
from firerisk.report.blocks import Axis, Figure, Series
from firerisk.report.excel.cells import Look, Sheet, clean
from firerisk.report.paper import INK

_POINT = 12_700  # in English metric units
_MOST_SERIES = 250
_MOST_STEPS = 40  # with more, steps and straight lines look alike
_DECADES = 14
_FACE = '<a:latin typeface="Arial"/>'
_SCHEMAS = "http://schemas.openxmlformats.org/drawingml/2006"

_Values = Sequence[float | str | None]
_Shown = list[tuple[int, Series]]


class ChartData:
    """Finds the cells that hold a series, and puts those that no table shows on a sheet of their own."""

    def __init__(self, make_sheet: Callable[[], Sheet]) -> None:
        self._make_sheet = make_sheet
        self.sheet: Any = None
        self.columns = 0
        self._known: dict[tuple[Any, ...], str] = {}
        self._sources: dict[str, str] = {}

    def remember(self, values: Sequence[Any], sheet: Sheet, column: int, first_row: int) -> None:
        """Note that a table's column holds these values."""
        letter, last_row = get_column_letter(column), first_row + len(values) - 1
        self._known[tuple(values)] = (
            f"{quote_sheetname(sheet.title)}!${letter}${first_row}:${letter}${last_row}"
        )

    def forget(self) -> None:
        """Start a new sheet, whose charts must not follow edits to another's cells."""
        self._known.clear()

    def source(self, values: _Values, name: str) -> str:
        """Return the XML that names a range with the values, and holds a copy of them."""
        key = tuple(values)
        if key not in self._known:
            self.sheet = self.sheet or self._make_sheet()
            self.columns += 1
            self.sheet.put(1, self.columns, name, Look(bold=True))
            plain = Look(side="general", wrap=False)
            for row, value in enumerate(values, start=2):
                self.sheet.put(row, self.columns, value, plain)
            self.remember(values, self.sheet, self.columns, 2)
        cells = self._known[key]
        if cells not in self._sources:  # the curves of a sheet mostly share their times
            self._sources[cells] = _source(cells, values)
        return self._sources[cells]


def _source(cells: str, values: _Values) -> str:
    kind = "str" if isinstance(values[0], str) else "num"
    copies = [escape(clean(str(value))) for value in values] if kind == "str" else values
    points = "".join(f'<c:pt idx="{n}"><c:v>{v}</c:v></c:pt>' for n, v in enumerate(copies) if v is not None)
    cache = f"<c:{kind}Cache>{_set(ptCount=len(values))}{points}</c:{kind}Cache>"
    return f"<c:{kind}Ref><c:f>{escape(cells)}</c:f>{cache}</c:{kind}Ref>"


class _Chart(ScatterChart):
    """Carries finished XML through openpyxl, which places it on the sheet."""

    xml = ""

    def _write(self) -> Any:
        return fromstring(self.xml)


def _set(**settings: object) -> str:
    """Return elements that have only a value, in the order given. None leaves one out."""
    return "".join(f'<c:{name} val="{value}"/>' for name, value in settings.items() if value is not None)


def _fill(colour: str) -> str:
    return f'<a:solidFill><a:srgbClr val="{colour}"/></a:solidFill>'


def _title(text: str, size: int, bold: bool, upright: bool = False) -> str:
    style, turn = f'sz="{100 * size}" b="{int(bold)}"', ' rot="-5400000" vert="horz"' * upright
    run = f"<a:pPr><a:defRPr {style}/></a:pPr><a:r><a:rPr {style}>{_FACE}</a:rPr>"
    run += f"<a:t>{escape(clean(text)[:255])}</a:t></a:r>"
    return (
        f"<c:title><c:tx><c:rich><a:bodyPr{turn}/><a:p>{run}</a:p></c:rich></c:tx>{_set(overlay=0)}</c:title>"
    )


def _series(number: int, name: str, rest: str) -> str:
    return f"<c:ser>{_set(idx=number, order=number)}<c:tx><c:v>{escape(clean(name)[:255])}</c:v></c:tx>{rest}</c:ser>"


@dataclass
class _Scale:
    """An axis: 1 is that of x, and 2 that of y."""

    id: int
    axis: Axis
    side: str
    format: str = "General"
    low: float | None = None
    high: float | None = None
    log: bool = False
    labels: str = "low"
    skip: int | None = None  # given for an axis of categories
    between: str = "midCat"
    every_decade: bool = False

    def fit(self, values: list[float]) -> None:
        if not values:
            return
        low, high = min(values), max(values)
        if self.axis.log:
            top = math.ceil(math.log10(high) - 1e-9)
            self.log, self.high = True, 10.0 ** min(top, 300)
            self.low = 10.0 ** max(top - _DECADES, min(top - 1, math.floor(math.log10(low))))
            self.format = "0E+00" if low < 1e-3 or high > 1e6 else "General"
        elif low >= 0 and 0.85 < high <= 1 + 1e-9:
            self.low, self.high = (0 if low < 0.5 else None), 1
        elif low >= 0 and self.axis.unit == "%" and 85 < high <= 100 + 1e-9:
            self.high = 100
        elif 0 < max(abs(low), abs(high)) < 0.01:
            digits = 1 if high == low else min(6, 1 + int(math.log10(max(1, 2 * abs(high) / (high - low)))))
            self.format = f"0.{'0' * digits}E+00"

    def xml(self, crosses: str) -> str:
        """`crosses` says where on the other axis it stands."""
        kind, order = ("catAx" if self.skip else "valAx"), ("maxMin" if self.axis.categories else "minMax")
        scaling = _set(logBase=10 if self.log else None, orientation=order, max=self.high, min=self.low)
        grid = f"<c:majorGridlines><c:spPr><a:ln>{_fill('E1E4E8')}</a:ln></c:spPr></c:majorGridlines>"
        title = "" if self.axis.categories else _title(self.axis.title, 9, False, upright=self.side == "l")
        own = (
            _set(tickLblSkip=self.skip, tickMarkSkip=self.skip)
            if self.skip
            else _set(crossBetween=self.between, majorUnit=10 if self.log and self.every_decade else None)
        )
        return (
            f"<c:{kind}>{_set(axId=self.id)}<c:scaling>{scaling}</c:scaling>{_set(delete=0, axPos=self.side)}"
            f'{grid * (not self.skip)}{title}<c:numFmt formatCode="{self.format}" sourceLinked="0"/>'
            f"{_set(majorTickMark='out', minorTickMark='none', tickLblPos=self.labels)}"
            f"{_set(crossAx=3 - self.id, crosses=crosses)}{own}</c:{kind}>"
        )


def _plottable(values: Array, log: bool) -> list[float | None]:
    return [
        v if math.isfinite(v) and (v > 0 or not log) else None
        for v in np.asarray(values, np.float64).tolist()
    ]


def suits_excel(figure: Figure) -> bool:
    """Say whether Excel can draw a figure faithfully. Its stacked charts space all times evenly."""
    steps = [np.diff(series.x) for series in figure.series if series.style == "stack" and len(series.x) > 1]
    return all(np.allclose(step, step[0]) for step in steps) and any(
        len(series.x) for series in figure.series
    )


def make_chart(figure: Figure, data: ChartData) -> Any:
    """Return the chart of a figure that suits Excel."""
    shown = [(n, series) for n, series in enumerate(figure.series) if len(series.x)][:_MOST_SERIES]
    first = shown[0][1]
    in_columns = all(s.style in ("bar", "stack") and np.array_equal(s.x, first.x) for _, s in shown)
    unlisted: list[int] = []
    if in_columns or figure.x.categories:
        plot = _bars(figure, shown, data)
    else:
        plot, unlisted = _curves(figure, shown, data)
    entries = "".join(f"<c:legendEntry>{_set(idx=index, delete=1)}</c:legendEntry>" for index in unlisted)
    telling = first.style != "bar" and first.name not in (figure.title, figure.y.label, figure.x.label)
    named = any(series.name for _, series in shown) and (len(shown) > 1 or telling)
    legend = f"<c:legend>{_set(legendPos='b')}{entries}{_set(overlay=0)}</c:legend>" * named
    chart = _Chart()
    chart.xml = (
        f'<c:chartSpace xmlns:c="{_SCHEMAS}/chart" xmlns:a="{_SCHEMAS}/main">{_set(roundedCorners=0)}'
        f"<c:chart>{_title(figure.title, 10, bold=True)}{_set(autoTitleDeleted=0)}"
        f"<c:plotArea><c:layout/>{plot}</c:plotArea>{legend}{_set(plotVisOnly=0, dispBlanksAs='gap')}</c:chart>"
        f'<c:txPr><a:bodyPr/><a:p><a:pPr><a:defRPr sz="900">{_FACE}</a:defRPr></a:pPr></a:p></c:txPr></c:chartSpace>'
    )
    return chart


def _in_every_category(series: Series, count: int) -> Series:
    """Return a series with NaN for the categories that it lacks."""

    def spread(values: Array) -> Array:
        filled = np.full(count, np.nan)
        filled[np.rint(series.x).astype(int)] = values
        return filled

    low, high = (None if end is None else spread(end) for end in (series.low, series.high))
    return replace(series, x=np.arange(count, dtype=np.float64), y=spread(series.y), low=low, high=high)


def _error_bars(figure: Figure, series: Series, data: ChartData) -> str:
    if series.low is None or series.high is None:
        return ""
    with np.errstate(invalid="ignore"):
        reach = {"plus": series.high - series.y, "minus": series.y - series.low}
    ends = "".join(
        f"<c:{way}>{data.source(_plottable(lengths, False), f'{figure.title}: {series.name} ({way})')}</c:{way}>"
        for way, lengths in reach.items()
    )
    kind = _set(errBarType="both", errValType="cust", noEndCap=0)
    return f"<c:errBars>{kind}{ends}<c:spPr><a:ln>{_fill(INK['plain'])}</a:ln></c:spPr></c:errBars>"


def _bars(figure: Figure, shown: _Shown, data: ChartData) -> str:
    first, categories = shown[0][1], list(figure.x.categories)
    stacked = first.style == "stack"
    names = data.source(categories or _plottable(first.x, False), f"{figure.title}: {figure.x.title}")
    heights: list[float] = []
    parts = []
    for number, (index, series) in enumerate(shown):
        series = _in_every_category(series, len(categories)) if categories else series
        values = _plottable(series.y, figure.y.log)
        ends = (series.y, series.low, series.high)
        heights += [
            v for end in ends if end is not None for v in _plottable(end, figure.y.log) if v is not None
        ]
        look = f"<c:spPr>{_fill(figure.colour(index))}</c:spPr>{_set(invertIfNegative=0)}"
        look += _error_bars(figure, series, data)
        source = data.source(values, f"{figure.title}: {series.name}")
        parts.append(_series(number, series.name, f"{look}<c:cat>{names}</c:cat><c:val>{source}</c:val>"))
    x = _Scale(1, figure.x, "l" if categories else "b", skip=1 if categories else max(1, len(first.x) // 6))
    y = _Scale(2, figure.y, "b" if categories else "l", labels="nextTo", between="between")
    y.fit([0.0, float(np.sum([s.y for _, s in shown], axis=0).max())] if stacked else heights)
    if not figure.y.log and heights:  # a bar that does not start at zero misleads
        y.low, y.high = (0 if min(heights) >= 0 else None), (0 if max(heights) < 0 else y.high)
    if y.high is None and max(heights, default=0) > 0 and first.high is not None:
        step = 10.0 ** math.floor(math.log10(max(heights)))  # Excel's own scale would cut off error bars
        y.high = float(f"{step * math.ceil(max(heights) / step):.12g}")
        if (
            y.format == "General" and y.low is None
        ):  # ticks counted down from the top would miss 0 by a rounding
            y.format = "0.0#####"
    if not categories and not stacked and not np.array_equal(first.x, np.rint(first.x)):
        decimals = max(0, 2 - math.floor(math.log10(float(np.ptp(first.x)) or 1.0)))
        x.format = "0.0E+00" if decimals > 6 else f"{0:.{decimals}f}"
    kind = _set(
        barDir="bar" if categories else "col", grouping="stacked" if stacked else "clustered", varyColors=0
    )
    gaps = _set(
        gapWidth=50 if categories else 0 if stacked or len(first.x) > 20 else 8,
        overlap=100 if stacked else None,
    )
    bars = f"<c:barChart>{kind}{''.join(parts)}{gaps}{_set(axId=1)}{_set(axId=2)}</c:barChart>"
    return bars + x.xml("min" if figure.y.log else "autoZero") + y.xml("max" if categories else "autoZero")


def _curve_look(colour: str, style: str, points: int) -> str:
    width = round(_POINT * {"edge": 0.75, "band": 0.25}.get(style, 1.75))
    dash = {"dashed": "dash", "edge": "sysDot"}
    stroke = (
        "<a:noFill/>"
        if style == "points"
        else f'{_fill(colour)}<a:prstDash val="{dash.get(style, "solid")}"/>'
    )
    marker = _set(symbol="none")
    if style == "points" or (style == "line" and points <= 25):
        marker = (
            f"{_set(symbol='circle', size=5)}<c:spPr>{_fill(colour)}<a:ln>{_fill(colour)}</a:ln></c:spPr>"
        )
    return f'<c:spPr><a:ln w="{width}">{stroke}</a:ln></c:spPr><c:marker>{marker}</c:marker>'


def _curves(figure: Figure, shown: _Shown, data: ChartData) -> tuple[str, list[int]]:
    """Return the plot, and the curves that the legend leaves out."""
    along: list[float] = []
    across: list[float] = []
    parts: list[str] = []
    unlisted = []

    def add(index: int, name: str, x: Array, y: Array, style: str) -> None:
        xs, ys = _plottable(x, figure.x.log), _plottable(y, figure.y.log)
        if None in xs:
            # A gap in x would make Excel number the points instead, so the line is broken in y alone.
            filler = next((value for value in xs if value is not None), None)
            ys = [None if a is None else b for a, b in zip(xs, ys, strict=True)]
            xs = [filler if a is None else a for a in xs]
        along.extend(value for value in xs if value is not None)
        across.extend(value for value in ys if value is not None)
        if style == "edge" or not name:
            unlisted.append(len(parts))
        sources = f"<c:xVal>{data.source(xs, f'{figure.title}: {figure.x.title}')}</c:xVal>"
        sources += f"<c:yVal>{data.source(ys, f'{figure.title}: {name}')}</c:yVal>{_set(smooth=0)}"
        parts.append(_series(len(parts), name, _curve_look(figure.colour(index), style, len(xs)) + sources))

    for index, series in shown:
        x, y = series.x, series.y
        if series.style == "band" and series.low is not None:
            # A scatter chart has no areas, so the band is hatched.
            add(index, series.name, x, np.where(np.arange(len(x)) % 2, series.low, y), "band")
            continue
        if series.style == "step" and (len(x) <= _MOST_STEPS or figure.x.log):
            # Excel's log axis starts at a power of ten, so a step before N = 1 would cost a whole decade.
            x, y = (part[int(figure.x.log) :] for part in series.corners(figure.x.log))
        add(index, series.name, x, y, series.style)
        if series.marked:
            add(index, "", series.x[: series.marked], series.y[: series.marked], "points")
        for edge, values in (("lower", series.low), ("upper", series.high)):
            if values is not None and len(parts) + len(shown) < _MOST_SERIES:
                add(index, f"{series.name} ({edge})", series.x, values, "edge")
    x_scale, y_scale = _Scale(1, figure.x, "b"), _Scale(2, figure.y, "l", every_decade=figure.tall)
    x_scale.fit(along)
    y_scale.fit(across)
    if along and not figure.x.log and min(along) < max(along) == round(max(along)):
        x_scale.high = max(along)
    if along and min(along) == 0:
        x_scale.low = 0
    kind, ids = _set(scatterStyle="lineMarker", varyColors=0), _set(axId=1) + _set(axId=2)
    plot = f"<c:scatterChart>{kind}{''.join(parts)}{ids}</c:scatterChart>"
    return plot + x_scale.xml("min") + y_scale.xml("min"), unlisted
