"""Proposes whatever a mapping leaves open, and says what it is in doubt about."""
