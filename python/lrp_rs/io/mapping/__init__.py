"""The mapping, which says what to read as what, and the clean tables that it gives."""
