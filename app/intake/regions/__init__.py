"""Turning lines of placed text into rows and columns: a PDF's, a scan's or a plain text's."""
