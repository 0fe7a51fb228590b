"""Taking the reports or the round results out of a file, exactly as its plan says."""
