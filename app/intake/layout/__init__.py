"""Making cells of placed text, by its ruling, its position and its tags: a PDF's, a scan's or a plain text's."""
