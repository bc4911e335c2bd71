from kibilint_time_symbols.time_symbol import time_symbol

from kibilint.testing import check_page


def test_page():
    check_page(time_symbol)
