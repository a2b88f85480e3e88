"""The encoding schemes that come with SCART: checks such as ISBN's, and lists such as the languages."""
