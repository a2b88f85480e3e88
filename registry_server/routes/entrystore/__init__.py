"""The HTTP interface under /store/, as programs written for EntryStore expect it."""
