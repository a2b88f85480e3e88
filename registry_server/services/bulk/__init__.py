"""The bulk load: files of any size become entries, a batch to a transaction."""
