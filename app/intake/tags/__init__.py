"""What a cell could be, by its own text alone: a name, unit, method, figure, limit, label, heading or date."""
