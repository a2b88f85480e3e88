"""What an entry is, how it is stored, and reading it as far as the principal may."""
