import doctest
import re
import shlex
from itertools import pairwise, takewhile
from pathlib import Path

import pytest

from facloc import load_case
from tests.cli.conftest import facloc  # noqa: F401

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
PLACEHOLDER = re.compile(r"[…\[]|\b[A-Z]{3,}\b|\bN\b")
OWN_MODEL = "it needs the model that the page has the reader write"


def commands_on(page):
    """The lines of its shell blocks, then the whole commands with options in its text."""
    content = page.read_text("utf-8")
    blocks = "".join(code for kind, code in FENCED.findall(content) if kind in ("", "sh"))
    lines = re.findall(r"^facloc\b.*", blocks.replace("\\\n", ""), re.MULTILINE)
    quoted = re.findall(r"`(facloc [^`]*--[^`]*)`", FENCED.sub("", content))
    lines += [line for line in quoted if not PLACEHOLDER.search(line)]
    return [shlex.split(line, comments=True)[1:] for line in lines]


def why_not_run(words, page):
    if not words or words[0].startswith("--"):
        return "it starts the server"
    if any(f'name: ClassVar[str] = "{word}"' in page.read_text("utf-8") for word in words):
        return OWN_MODEL
    if "--scheduler" in words:
        return "it needs a cluster"
    if "all" in words or "BR" in words:
        return "all Brazil takes long"
    for before, word in pairwise(words):
        is_input = re.search(r"\.[a-z]+$", word) and before not in ("-o", "--output")
        if re.search(r"[/$~]", word) or (is_input and not Path(word).exists()):
            return "it needs the reader's own files"
    return None


@pytest.mark.slow
@pytest.mark.parametrize("page", list(filter(commands_on, PAGES)), ids=lambda page: page.name)
def test_the_commands_run_as_written_or_at_least_name_real_options(page, facloc):  # noqa: F811
    """A page's commands run in order, in one folder, so one may use what another made."""
    for words in commands_on(page):
        if (reason := why_not_run(words, page)) is None:
            ran = facloc("", *words)
            assert (ran.code, bool(ran.out or ran.err)) == (0, True), (words, ran.err)
        elif reason != OWN_MODEL:
            command = takewhile(re.compile(r"[a-z][a-z-]*").fullmatch, words)
            known = re.findall(r"--[a-z-]+", facloc("", *command, "--help").out)
            assert {word for word in words if word.startswith("--")} <= set(known), words


def test_every_example_of_the_library_is_a_doctest():
    """Only listings of the package's own source, which import its modules, are not."""
    pages = [page for page in PAGES if page.name != "extending.md"]  # test_extending.py runs those
    blocks = [block for page in pages for block in FENCED.findall(page.read_text("utf-8"))]
    examples = [code for kind, code in blocks if kind in ("python", "pycon")]
    assert examples
    assert [code for code in examples if re.match(r"(import|from) facloc\b(?!\.)", code)] == []


@pytest.mark.parametrize(
    "page", [path.name for path in ROOT.glob("docs/*.md") if ">>>" in path.read_text("utf-8")]
)
def test_the_python_examples_run_as_written(page):
    results = doctest.testfile(str(ROOT / "docs" / page), module_relative=False, encoding="utf-8")
    assert results.attempted > 0
    assert results.failed == 0


def test_the_example_case_file_is_enough_for_a_region(tmp_path):
    page = (ROOT / "docs/data.md").read_text(encoding="utf-8")
    files = {
        "case.toml": re.search(r"```toml\n(.*?)```", page, re.DOTALL)[1],
        "places.csv": "id,name,lat,lon,people,district\na,A,1,1,5,x\nb,B,1,2,7,x\n",
        "links.csv": "start,end,km,kind\na,b,3,road\n",
    }
    for name, content in files.items():
        (tmp_path / name).write_text(content, encoding="utf-8")
    assert load_case(tmp_path).travel.tolist() == [[0, 3], [3, 0]]


def test_links_between_the_pages_lead_somewhere():
    targets = [
        page.parent / link
        for page in [*PAGES, ROOT / "geo_data/README.md"]
        for link in re.findall(r"\]\(([^)#:]+)[)#]", FENCED.sub("", page.read_text("utf-8")))
    ]
    assert targets
    assert [target for target in targets if not target.exists()] == []
