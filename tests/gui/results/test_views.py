import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

from firerisk.report.blocks import Axis, Column, Figure, Series, Table
from firerisk_gui.results.figure_view import FigureView
from firerisk_gui.results.table_view import TableView
from firerisk_gui.theme import apply_theme


def test_a_plot_reads_out_goes_logarithmic_and_exports_on_white(window, open_example, run, tmp_path):
    apply_theme("dark")
    open_example("published_hall")
    run()
    window.browser.open("States")
    QApplication.processEvents()
    view = window.browser.view.widget().findChild(FigureView)
    view.plot.scene().sigMouseMoved.emit(view.plot.getViewBox().mapViewToScene(QPointF(11, 0.5)))
    assert "10 min" in view.read_out.text()
    assert "Put out: 0.6115" in view.read_out.text()

    view.log_scale.click()
    assert view.plot.getViewBox().viewRange()[1][0] < -2.39  # the least state probability is 0.004
    view.save_image(tmp_path / "plot.png")
    view.save_image(tmp_path / "plot.svg")
    view.copy_image()
    image = QImage(str(tmp_path / "plot.png"))
    assert (
        image.pixelColor(2, 2).name()
        == image.pixelColor(image.width() - 40, image.height() // 2).name()
        == "#ffffff"
    )
    assert QApplication.clipboard().image().size() == image.size()
    assert "Put out" in (tmp_path / "plot.svg").read_text(encoding="utf-8")


def test_a_table_copies_full_numbers_and_harmless_text(qtbot):
    view = TableView(
        Table("T", [Column("Name"), Column("P", "probability")], [("=1+1", 0.123456789), ("<b>", None)])
    )
    qtbot.addWidget(view)
    view.copy_all()
    data = QApplication.clipboard().mimeData()
    assert data.text().replace(",", ".") == "Name\tP\n'=1+1\t0.123456789\n<b>\t\n"
    assert "&lt;b&gt;" in data.html()
    QApplication.clipboard().clear()


def test_bars_below_zero_have_no_logarithmic_scale(qtbot):
    view = FigureView()
    qtbot.addWidget(view)
    for values, offered in (([1.0, -1.0], False), ([1.0, 2.0], True)):
        bars = Series("Change", np.arange(2.0), np.array(values), "bar")
        view.show_figure(Figure("Tornado", Axis("Input", categories=["a", "b"]), Axis("Change"), [bars]))
        assert view.log_scale.isEnabled() == offered
