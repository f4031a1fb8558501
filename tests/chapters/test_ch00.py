import numpy as np
from scipy import ndimage

import dipkit as dk


def test_the_opening_line_removes_the_stripes(chapter):
    book, clean = chapter("00"), dk.data.load("saturn_clean")
    assert dk.psnr(clean, book.repaired) > dk.psnr(clean, book.rings) + 20


def test_the_first_filter_is_a_gaussian_blur_that_grows_as_the_cutoff_falls(chapter):
    book = chapter("00")
    blurred = ndimage.gaussian_filter(book.f.astype(float), 1024 / (2 * np.pi * 60), truncate=8)
    np.testing.assert_allclose(book.first_filter.run(d0=60)["Result"].data, blurred, atol=1e-6)
    changes = [book.first_filter.run(d0=d0)["Mean change"].value for d0 in (400, 60, 4)]
    assert changes == sorted(changes)
