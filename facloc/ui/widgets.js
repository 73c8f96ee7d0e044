// What Streamlit's widgets leave undone: their English words, and choices too long for their box.
window.faclocWords = WORDS;
document.documentElement.lang = window.faclocWords.language;

window.faclocMend ??= (() => {
  // Only here are the words Streamlit's. Elsewhere "Open" may be the name of a planner's site.
  const CHROME = `[data-testid=stTooltipContent], [data-testid=stTooltipErrorContent],
    [data-testid=stDataFrameColumnMenu] [role=menuitem], .gdg-search-bar,
    [data-testid=stSkipToContent], [data-testid=stFileUploaderDropzone], [role=listbox][data-empty],
    [data-testid=stConnectionStatus], section[role=dialog]`;
  const COLUMN_CHOICES = "[data-testid=stDataFrameColumnVisibilityMenu] label";
  const NAMES = ["aria-label", "title"];
  const english = new WeakMap();

  function translated(words) {
    const { phrases, patterns } = window.faclocWords;
    // A toolbar's button ends with the name of its table or chart.
    const [phrase] = Object.hasOwn(phrases, words) ? [words] : words.split(": ");
    if (Object.hasOwn(phrases, phrase)) return phrases[phrase] + words.slice(phrase.length);
    const [pattern, other] = patterns.find(([one]) => RegExp(one).test(words)) ?? [];
    return pattern ? words.replace(RegExp(pattern), other) : words;
  }

  // A text or an attribute. Its English is kept, for when the language changes.
  function reword(node) {
    const known = english.get(node);
    const original = known?.shown === node.nodeValue ? known.original : node.nodeValue;
    const shown = translated(original);
    english.set(node, { original, shown });
    if (shown !== node.nodeValue) node.nodeValue = shown;
  }

  function mend() {
    const all = (selector) => [...document.querySelectorAll(selector)];
    for (const name of NAMES) {
      for (const button of all(`button[${name}]`)) reword(button.getAttributeNode(name));
    }
    // After "Select all" and the index come the names of the columns.
    for (const holder of [...all(CHROME), ...all(COLUMN_CHOICES).slice(0, 2)]) {
      const texts = document.createTreeWalker(holder, NodeFilter.SHOW_TEXT);
      while (texts.nextNode()) reword(texts.currentNode);
    }
    // An input cannot wrap, so style.css draws this copy of its value.
    for (const input of all(".stSelectbox input")) {
      if (input.ariaExpanded !== "true") input.parentElement.dataset.chosen = input.value;
    }
  }

  new MutationObserver(mend).observe(document.body, {
    subtree: true,
    childList: true,
    characterData: true,
    attributeFilter: ["value", "aria-expanded", ...NAMES],
  });
  return mend;
})();
window.faclocMend();
