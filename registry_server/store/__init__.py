"""The ReM3 store: entries, accounts, access, search, conformance and jobs."""
