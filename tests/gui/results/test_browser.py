from firerisk_gui.results.browser import ResultsBrowser
from firerisk_gui.results.figure_view import FigureView


def test_a_plot_page_can_show_all_designs_at_once(window, open_example, run):
    open_example("brigade_race")
    run()
    browser = window.findChild(ResultsBrowser)
    browser.open("Consequences")
    picker = browser.pickers["design"]
    picker.setCurrentIndex(picker.findText("All designs"))
    picker.activated.emit(picker.currentIndex())
    names = [series.name for series in browser.view.widget().findChild(FigureView).figure.series]
    assert {name.partition(":")[0] for name in names} == {"As drawn", "Smoke detectors"}
