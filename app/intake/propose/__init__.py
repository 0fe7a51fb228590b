"""Proposing a plan for a file. Every guess about what its cells mean is made here, and stated in the plan."""
