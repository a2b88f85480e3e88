"""Entries checked against the profiles that they follow."""
