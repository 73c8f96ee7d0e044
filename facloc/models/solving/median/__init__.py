"""The tuned solver of the general minisum model, which several families reduce to."""
