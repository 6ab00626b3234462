import pytest
from browsers import browser, page  # noqa: F401  (pytest finds fixtures here)


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
