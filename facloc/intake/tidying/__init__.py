"""Tell a table's data from its titles, headers, totals and notes."""
