"""The Simple Query Interface (CEN CWA 15454) over SOAP: synchronous keyword queries, LOM results."""
