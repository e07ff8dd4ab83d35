"""A sheet's set-up for A4 paper."""

from typing import Any

from firerisk.report.excel.cells import clean


def set_up_printing(sheet: Any, footer: str, landscape: bool) -> None:
    """Fit a sheet to the width of A4 paper, with its name and the page number at the foot."""
    sheet.sheet_view.showGridLines = False
    sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToWidth, sheet.page_setup.fitToHeight = 1, 0
    margins = sheet.page_margins
    margins.left = margins.right = 0.5
    margins.top, margins.bottom, margins.footer = 0.5, 0.7, 0.35
    # & starts a code in a footer, and Excel refuses one of more than 255 characters.
    sheet.oddFooter.left.text = " " + " ".join(clean(footer).split())[:85].replace("&", "&&")
    sheet.oddFooter.left.size = sheet.oddFooter.right.size = 8
    sheet.oddFooter.right.text = "&A, page &P of &N"
