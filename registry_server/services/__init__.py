"""What is built on the store and the catalogue, apart from HTTP."""
