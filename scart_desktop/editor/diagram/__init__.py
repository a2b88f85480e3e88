"""The diagram of a profile, above its table."""
