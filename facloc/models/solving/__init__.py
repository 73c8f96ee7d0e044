"""What the families of models share to solve: the view, programmes, bounds and searches."""
