import sys

import pytest
from streamlit.testing.v1 import AppTest

from facloc.studies import drives
from facloc.ui import services


def messages(language):
    from types import SimpleNamespace

    from facloc.core.text import LANGUAGES
    from facloc.ui.frame import _tell

    _tell(SimpleNamespace(tr=LANGUAGES[language], faults=[], news=[]))


@pytest.mark.parametrize(
    ("is_remote", "language", "words"),
    [(True, "en", ["network drive"]), (True, "pt", ["de rede"]), (False, "en", [])],
)
def test_the_page_warns_of_a_network_drive(monkeypatch, request, store, is_remote, language, words):
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])  # AppTest replaces it
    monkeypatch.setattr(services, "services", lambda: (store, None))
    monkeypatch.setattr(drives, "_is_remote", lambda folder: is_remote)
    services.network_drive_warning.cache_clear()
    request.addfinalizer(services.network_drive_warning.cache_clear)
    app = AppTest.from_function(messages, args=(language,), default_timeout=60).run()
    assert not app.exception
    assert all(one in shown.value for one, shown in zip(words, app.warning, strict=True))
