"""What Streamlit may change without notice is in known files, and exists in this version."""

import ast
import re
import tomllib
from pathlib import Path

import streamlit as st

from facloc.ui import streamlit_internals

ROOT = Path(__file__).parents[2]
UI = ROOT / "facloc/ui"
PUBLIC_MODULES = {"streamlit", "streamlit.components.v1"}
SELECTOR = re.compile(r"""data-testid=["']?(\w+)|\.(st[A-Z]\w+|gdg-[\w-]+)""")
PRIVATE_NAME = re.compile(r"\bst\.(_|config\b|runtime\b|web\b|[gs]et_option)|_stcore|_streamlit_")


def sources(*suffixes):
    paths = [ROOT / "app.py", *(ROOT / "facloc").rglob("*")]
    return {path: path.read_text(encoding="utf-8") for path in paths if path.suffix in suffixes}


def imports(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module == "streamlit":
            yield from (f"streamlit.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module or ""


def test_one_module_holds_the_private_python_names():
    users = {
        path
        for path, source in sources(".py").items()
        if PRIVATE_NAME.search(source)
        or {name for name in imports(source) if name.split(".")[0] == "streamlit"} - PUBLIC_MODULES
    }
    assert users == {UI / "streamlit_internals.py"}


def test_two_files_hold_the_selectors_and_streamlit_still_has_each():
    found = {
        path: {"".join(groups) for groups in SELECTOR.findall(source)}
        for path, source in sources(".py", ".css", ".js", ".html").items()
    }
    assert {path for path, names in found.items() if names} == {UI / "style.css", UI / "widgets.js"}
    scripts = (Path(st.__file__).parent / "static").rglob("*.js")
    client = "".join(script.read_text(encoding="utf-8") for script in scripts)
    known = set(re.findall(r"\b(?:st[A-Z]\w+|gdg-[\w-]+|InputInstructions)", client))
    assert set().union(*found.values()) - known == set()


def test_streamlit_still_has_each_option():
    sections = tomllib.loads((ROOT / ".streamlit/config.toml").read_text(encoding="utf-8"))
    names = {f"{section}.{name}" for section, options in sections.items() for name in options}
    names |= set(streamlit_internals.server_options("127.0.0.1", 8501, "", browser=False))
    assert names - set(st.config.get_config_options()) == set()


def test_only_the_tested_minor_version_is_allowed():
    major, minor = map(int, st.__version__.split(".")[:2])
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert f"streamlit[auth]>={major}.{minor},<{major}.{minor + 1}" in project["dependencies"]
