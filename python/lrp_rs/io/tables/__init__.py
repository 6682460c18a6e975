"""Makes problems from clean tables, and checks that what they say makes sense."""
