"""ReM3 entries. Every function takes a `Transaction`, and checks the rights of its principal."""
