"""A laboratory's saved plan, which applies by itself to the next file with the same headings."""
