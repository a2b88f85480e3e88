"""Looking after a registry: backups, reindexing, logs and metrics."""
