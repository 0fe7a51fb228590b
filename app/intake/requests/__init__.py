"""Making a draft into a request to be judged: what was ordered, which lines can be used, and the printed limits."""
