"""A file's bytes as text. Where they seem to be in another script, the planner is asked."""

import codecs
import re
import unicodedata
from pathlib import Path

from facloc.core.errors import InputError
from facloc.core.findings import Finding, raise_if_blocked
from facloc.core.questions import Question, Setting
from facloc.core.text import text
from facloc.intake.source import Source

SAMPLE_BYTES = 500_000
WORDS_JUDGED = 300
OTHER_SCRIPTS = (
    *("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp1258", "cp874"),
    *("gb18030", "big5", "cp932", "cp949"),
)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ASCII = bytes(range(128))
# Windows-1252 decodes nearly anything, so these tell when it should not.
_OTHER_ALPHABET = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}")
_BROKEN_UTF8 = re.compile(rb"\xc3[\xa1-\xbf]")
_WORD = re.compile(rb"[A-Za-z\x80-\xff]+")
_ACCENTED = "áàâãçéêíóôõúüÁÀÂÃÇÉÊÍÓÔÕÚºª"
_USUAL_LETTERS = {
    "cp1252": _ACCENTED + "äëïöñèßÑÄÖÜ‘’“”–—…°²§€\xa0",  # noqa: RUF001
    "cp850": _ACCENTED,  # Excel's "CSV (MS-DOS)", and older DATASUS files
    "mac_roman": _ACCENTED,  # Excel's "CSV (Macintosh)"
}
_WESTERN = {*_USUAL_LETTERS["cp1252"], *"åæøîûìòùœÅÆØÈÎËÏ´«»·•"}  # noqa: RUF001


def read_text(path: Path) -> str:
    doubts: list[Finding] = []
    content = decode(Source.at(path), doubts)
    raise_if_blocked(doubts)
    return content


def decode(source: Source, doubts: list[Finding] | None = None) -> str:
    """By the byte-order mark, else as UTF-8, else as chosen, else as Excel in Brazil saves.

    If the result looks garbled, a question is added to `doubts`.
    """
    raw = source.content
    marked = next((encoding for mark, encoding in _MARKS if raw.startswith(mark)), None)
    if not marked and b"\0" in raw[:2]:
        marked = "utf-16-be" if raw[0] == 0 else "utf-16-le"
    named = marked or chosen_encoding(source)
    decoded = _decoded(raw, marked or "utf-8")
    if decoded is None and named:
        decoded = _decoded(raw, named)
    if decoded is None and not named and b"\0" not in raw:
        is_foreign = bool(_OTHER_ALPHABET.search(raw))
        if is_foreign or not _BROKEN_UTF8.search(raw):
            page = code_page(raw)
            decoded = raw.decode(page, "replace")
            if doubts is not None and (is_foreign or looks_garbled(raw, page)):
                doubts.append(which_encoding(source.name, raw, page, blocks=is_foreign))
    if decoded is None and source.encoding:
        raise InputError(
            text(
                "{file} is not in the encoding {encoding}. Choose another.",
                file=source.name,
                encoding=source.encoding,
            )
        )
    if decoded is None or "\0" in decoded:
        raise InputError(text("{file} is not readable text. Save it as UTF-8.", file=source.name))
    return unicodedata.normalize("NFC", decoded.lstrip("\ufeff").rstrip("\x1a"))


def _decoded(raw: bytes, encoding: str) -> str | None:
    try:
        return raw.decode(encoding)
    except UnicodeDecodeError:
        return None


def encoding_called(name: str) -> str | None:
    """Python's name for it, if it is an encoding of text at all."""
    try:
        b"\xe9".decode(name, "replace")
        found = codecs.lookup(name).name
    except (LookupError, ValueError):
        return None
    return None if "escape" in found or found in ("punycode", "utf-7") else found


def chosen_encoding(source: Source) -> str | None:
    if source.encoding is None:
        return None
    if (found := encoding_called(source.encoding)) is None:
        raise InputError(
            text(
                "The encoding “{name}” is not known. Give one such as utf-8 or cp1252.",
                name=source.encoding[:40],
            )
        )
    return found


def code_page(raw: bytes) -> str:
    """The one that makes the most bytes into letters of Portuguese; Windows-1252 in a tie."""
    high = raw.translate(None, _ASCII)[:SAMPLE_BYTES]
    return max(
        _USUAL_LETTERS,
        key=lambda page: sum(map(high.decode(page, "replace").count, _USUAL_LETTERS[page])),
    )


def _accented_words(raw: bytes) -> list[bytes]:
    start = max(len(raw) - len(raw.lstrip(_ASCII)) - 40, 0)
    words = dict.fromkeys(_WORD.findall(raw, start, start + SAMPLE_BYTES))
    return [word for word in words if not word.isascii() and len(word) > 1][:WORDS_JUDGED]


def _is_odd(word: bytes, page: str) -> bool:
    """Western words have neither three accented letters in a row nor symbols among them."""
    accented = re.findall(r"[^\0-\x7f]+", word.decode(page, "replace"))
    return any(sum(map(str.isalpha, run)) > 2 or not _WESTERN.issuperset(run) for run in accented)


def looks_garbled(raw: bytes, page: str) -> bool:
    words = _accented_words(raw)
    return 4 * sum(_is_odd(word, page) for word in words) > len(words)


def which_encoding(file: str, raw: bytes, page: str, *, blocks: bool) -> Finding:
    from charset_normalizer import from_bytes

    words = _accented_words(raw) or _OTHER_ALPHABET.findall(raw)[:WORDS_JUDGED]
    sample = b" ".join(words)
    likely = [match.encoding for match in from_bytes(sample, cp_isolation=list(OTHER_SCRIPTS))]
    possible = [one for one in OTHER_SCRIPTS if _decoded(sample, one) is not None]
    example = next((word for word in words if _is_odd(word, page)), words[0])[:40]
    options = tuple(dict.fromkeys([*likely, *possible, page]))
    message = text(
        "Words such as “{word}” look garbled, and the file does not name its encoding. It may be "
        "{readings}, or another. Save it as UTF-8, or choose the encoding.",
        word=example.decode(page, "replace"),
        readings=", ".join(f"{one} (“{example.decode(one, 'replace')}”)" for one in options[:3]),
    )
    return Finding(message, file, blocks=blocks, question=Question(Setting.ENCODING, options))
