"""Finding entries. The index is written in the same transaction as the entry, so it is never behind."""
