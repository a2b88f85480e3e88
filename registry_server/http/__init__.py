"""What all routes share: authentication, content negotiation and error responses."""
