"""Bringing in what others have described: OAI-PMH harvests, mirrors, and searches elsewhere."""
