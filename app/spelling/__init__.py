"""How people write names, units, values and grades. It serves the catalogue, the evaluation and the reader alike."""
