import pytest

from tests.gui.driving import settle
from tests.gui.review.driving import PROPOSALS
from tests.review.samples import noise_file


@pytest.fixture
def reviewing(open_window, qtbot, tmp_path):
    def open_(source=None, proposals=PROPOSALS):
        window = open_window(source or noise_file(tmp_path / "share" / "a.edf"), parts=("review",))
        window.reading.set_model(None, "first (aaa)")
        window.reading.set_proposals(proposals, None)
        settle(qtbot, window)
        return window

    return open_
