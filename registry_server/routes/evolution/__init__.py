"""Pages and API routes that compare profile versions and move entries between them."""
