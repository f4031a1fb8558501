"""The book as a reader meets it: ``dipkit lab``, a chapter, a slider and a click."""

import numpy as np


def test_a_slider_changes_the_ringing(lab):
    assert lab.run("10_lowpass_filters.ipynb") == []
    view = lab.experiment("ilpf_ringing")
    title = view.root.locator(".dk-picture[data-title^='Result']").first.get_attribute("data-title")
    view.drag("D₀", 0.1)
    blurred = view.pixels(title).astype(float)
    view.drag("D₀", 0.9)
    sharp = view.pixels(title).astype(float)
    assert np.abs(np.diff(sharp, axis=1)).max() > 3 * np.abs(np.diff(blurred, axis=1)).max()
    assert view.problems() == []


def test_a_click_on_the_spectrum_notches_out_the_stripes(lab):
    assert lab.run("13_selective_filtering.ipynb") == []
    view = lab.experiment("saturn_notch")
    view.press("Clear")

    def stripes():
        """The strength on the screen of the interference, which has 32 cycles down the picture."""
        return abs(np.fft.rfft(view.pixels("Result").mean(axis=(1, 2)))[32])

    before = stripes()
    rows = int(lab.python("print(len(dk.display.rasters.raster(saturn_notch.run()['Spectrum']).values))"))
    view.click("Spectrum", (rows // 2 + 32.5) / rows, 0.5)
    assert "(32, 0)" in view.text(".dk-control")
    assert stripes() < before / 5
    assert view.problems() == []
