"""Studies and their reports."""

import html
from dataclasses import dataclass, field

from . import _native
from ._calls import Path, checked


@dataclass(frozen=True)
class Report:
    """A rendered study: each file's text by its name, and after a check how the stored files differ, if they do."""

    files: dict[str, str] = field(repr=False)
    drift: str | None

    def _repr_html_(self) -> str:
        page = next(text for name, text in self.files.items() if name.endswith(".html"))
        return f'<iframe sandbox="allow-scripts" style="width:100%;height:40rem" srcdoc="{html.escape(page)}"></iframe>'


@checked
def report(study: Path, out: Path | None = None, *, check: bool = False) -> Report:
    """Renders a TOML file, or a built-in study by its name.

    The files are written into the folder `out`, if there is one, or with `check` compared with those in it.
    """
    if check and out is None:
        raise _native.Error("a check needs the folder `out`")
    files, drift = _native.render(study, out, check)
    return Report(dict(files), drift)
