"""Creating, changing and deleting entries, with the index and conformance kept in step."""
