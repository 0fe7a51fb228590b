"""What a supplier should blend to, and what its deliveries have been like."""
