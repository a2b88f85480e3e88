"""The Simple Query Interface's SOAP messages, and a client for other repositories."""
