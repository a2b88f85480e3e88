"""The HTTP interfaces: the API, the ReM3 store, the web pages, OAI-PMH and SQI."""
