"""Pages for people. They call the same services as the routes, and decide nothing."""
