"""The registry data model of Heery, Johnston, Beckett and Steer (2002), with what today's profiles add."""

from vocab.model.document import Change, Document
from vocab.model.items import (
    KINDS,
    Agency,
    Class,
    CrossFieldRule,
    Element,
    ElementSet,
    Group,
    Item,
    Maintained,
    NodeKind,
    Obligation,
    Profile,
    Scheme,
    Severity,
    Shape,
    Usage,
    Value,
)
from vocab.model.text import Text

__all__ = [
    "KINDS",
    "Agency",
    "Change",
    "Class",
    "CrossFieldRule",
    "Document",
    "Element",
    "ElementSet",
    "Group",
    "Item",
    "Maintained",
    "NodeKind",
    "Obligation",
    "Profile",
    "Scheme",
    "Severity",
    "Shape",
    "Text",
    "Usage",
    "Value",
]
