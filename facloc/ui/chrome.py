"""Streamlit's own words, which it has only in English. `widgets.js` puts these in their place."""

from typing import Any

from facloc.core.text import Language, text

_NOT_ANSWERING = text(
    "facloc is not answering. If it was closed, start it again; if it runs on another computer, "
    "check the network. Your saved work is safe."
)
_PHRASES = {
    # Fields and the frame.
    "Open": text("Show the choices"),
    "No results": text("Nothing matches"),
    "Increment": text("One more"),
    "Decrement": text("One fewer"),
    "Clear all": text("Clear all"),
    "Clear value": text("Clear the choice"),
    "Close": text("Close this window"),
    "Navigate to home page": text("Go to the first page"),
    "Skip to main content": text("Skip to main content"),
    "Collapse sidebar": text("Hide the sidebar"),
    "Expand sidebar": text("Show the sidebar"),
    "Copy to clipboard": text("Copy"),
    "Copied": text("Copied"),
    # Tables and charts.
    "Show/hide columns": text("Show or hide columns"),
    "Select all": text("Select all"),
    "(index)": text("Row number"),
    "Copy Vega-Lite spec": text("Copy the chart's definition"),
    "Show data": text("Show the numbers"),
    "Show chart": text("Show the chart"),
    "Download as PNG": text("Save as a picture"),
    "Fullscreen": text("Fill the screen"),
    "Close fullscreen": text("Back to the page"),
    "Search": text("Search the table"),
    "Type to search": text("Type to search"),
    "Previous Result": text("Previous match"),
    "Next Result": text("Next match"),
    "Close Search": text("Close the search"),
    "Add row": text("Add a row"),
    "Delete row(s)": text("Delete the chosen rows"),
    "Clear selection": text("Clear the choice"),
    "Sort ascending": text("Sort ascending"),
    "Sort descending": text("Sort descending"),
    "Autosize": text("Fit the width"),
    "Pin column": text("Pin the column"),
    "Unpin column": text("Unpin the column"),
    "Hide column": text("Hide the column"),
    "Copy column name": text("Copy the column's name"),
    # Files.
    "Add files": text("Choose a file"),
    "Drag and drop files here": text("Drop here"),
    "Drag and drop a file here": text("Drop here"),
    # A server that has stopped. Streamlit would send the planner to look for the internet.
    "Connecting": text("Connecting"),
    "Connection error": text("No connection"),
    "Streamlit server is not responding. Are you connected to the internet?": _NOT_ANSWERING,
    "Is Streamlit still running? If you accidentally stopped Streamlit, just restart it in your "
    "terminal:": _NOT_ANSWERING,
}
# JavaScript's patterns, and what replaces them.
_PATTERNS = {
    "^Help for (.*)": text("Help for {label}", label="$1"),
    "^Remove (.+)": text("Remove {name}", name="$1"),
    r"^(\d+) results?$": text("Matches: {number}", number="$1"),
    r"^(\d+) of (\d+) results?$": text("Match {position} of {number}", position="$1", number="$2"),
    r"^File must be (\d+)\S* ?MB or smaller\.$": text(
        "The file is larger than {size} MB. Cut it down to your region.", size="$1"
    ),
}


def chrome_words(tr: Language) -> dict[str, Any]:
    return {
        "language": tr.code.replace("_", "-"),
        "wholeNumber": tr("Type a whole number, in digits only."),
        "phrases": {english: tr.say(words) for english, words in _PHRASES.items()},
        "patterns": [(pattern, tr.say(words)) for pattern, words in _PATTERNS.items()],
    }
