"""Opening a file, whatever it is. A source gives cells or lines of text, and knows nothing of fuel."""
