"""What a report is worth and by when, the stored claim, its letter, and the worklist."""
