"""Pages and routes that start harvests and search other repositories."""
