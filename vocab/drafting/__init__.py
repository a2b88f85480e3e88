"""Proposing a profile from the records that it should describe."""

from vocab.drafting.draft import DraftProfile, NoRecordsError, draft_profile

__all__ = ["DraftProfile", "NoRecordsError", "draft_profile"]
