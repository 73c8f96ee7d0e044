"""The questions of the Decide menu, each with the controls and analyses of its own."""
