"""Where the dashboard script and the built-in cases are, in a checkout or in a wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
_ROOT = PACKAGE / "bundled" if (PACKAGE / "bundled" / "app.py").is_file() else PACKAGE.parent

APP_SCRIPT = _ROOT / "app.py"
PAGES = PACKAGE / "ui"
GEO_DATA = _ROOT / "geo_data"
