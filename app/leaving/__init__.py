"""Taking everything out, and being erased."""
