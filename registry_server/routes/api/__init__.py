"""The registry for programs: JSON under `/api/`, described by OpenAPI at `/api/openapi.json`."""
