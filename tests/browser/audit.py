"""What a first-time reader of Portuguese must never meet on a page."""

import re
import string
from functools import cache

from babel.messages.pofile import read_po

from facloc.core.resources import PACKAGE

# Besides what is seen: what a screen reader says, and the cells of the grids' canvases.
_WORDS = """() => {
  const found = [], walk = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (walk.nextNode()) {
    const holder = walk.currentNode.parentElement;
    const isIcon = getComputedStyle(holder).fontFamily.includes("Material");
    if (holder.closest("canvas") || (holder.checkVisibility() && !isIcon))
      found.push(walk.currentNode.data);
  }
  for (const one of document.querySelectorAll("input, textarea, button"))
    if (one.checkVisibility()) found.push(one.ariaLabel, one.value || one.placeholder);
  return found.map(words => words?.trim()).filter(Boolean);
}"""
_CUT_OFF = """() => {
  const boxes = `html, .stMain, [data-testid=stSidebarContent], .sheet, .legend, .headline,
    .stMetric .stMarkdownEllipsis, .stMetric p, .stMarkdownBadge, .stMarkdownBadge *, button p`;
  return [...document.querySelectorAll(boxes)]
    .filter(one => one.clientWidth > 1 && one.scrollWidth > one.clientWidth + 1)
    .map(one => one.innerText.slice(0, 60));
}"""
_ROLES = "button|textbox|combobox|spinbutton|checkbox|radio|switch|slider|tab|link"
_NAMELESS = re.compile(rf"^\s*- (?:{_ROLES})(?: \[.*\])*(?::.*)?$", re.MULTILINE)
_RAW = re.compile(r"\b[a-z]+(_[a-z0-9]+)+\b|\{\w*(:.*)?\}|\b(None|nan|NaN|inf|null|Traceback)\b")
_STREAMLITS_OWN = re.compile(
    r"(Help for|Choose an? |Skip to|Remove |(Increment|Decrement|Clear \w+|Search|Fullscreen)(:|$))"
)


@cache
def _english():
    """The catalogue's whole sentences, and its stretches of three words or more between blanks."""
    with (PACKAGE / "locale" / "pt_BR.po").open("rb") as file:
        messages = [message for message in read_po(file) if message.id]

    def forms(words):
        return [words] if isinstance(words, str) else words

    portuguese = {form for message in messages for form in forms(message.string)}
    whole = {form for message in messages for form in forms(message.id)} - portuguese
    stretches = {part.strip() for one in whole for part, *_ in string.Formatter().parse(one)}
    translated = "\n".join(portuguese)
    return whole, [one for one in stretches if len(one.split()) >= 3 and one not in translated]


def blemishes(planner):
    page, (whole, stretches) = planner.page, _english()
    words = page.evaluate(_WORDS)
    together = "\n".join(words)
    errors = page.locator("[data-testid=stException], [data-testid=stAlertContentError]")
    found = {
        "error": errors.all_inner_texts(),
        "cut off": page.evaluate(_CUT_OFF),
        "nameless": _NAMELESS.findall(page.locator("body").aria_snapshot()),
        "English": [one for one in words if one in whole or _STREAMLITS_OWN.match(one)]
        + [one for one in stretches if one in together],
        "raw": [one for one in words if _RAW.search(one)],
    }
    return {kind: sorted(set(some)) for kind, some in found.items() if some}
