"""Profiles that build on a pinned version of another (https://www.w3.org/TR/dx-prof/#Property:isProfileOf).

The document keeps the parent's shapes and usages as borrowed items. Each shape of the derived profile
`extends` one of them and inherits its usages; a usage that `tightens` an inherited one restates it in full.
"""

from vocab.derivation.flatten import flatten
from vocab.derivation.inheritance import inherited_usages, tighten
from vocab.derivation.parent_versions import Parent, build_on, derive
from vocab.derivation.problems import derivation_problems

__all__ = ["Parent", "build_on", "derivation_problems", "derive", "flatten", "inherited_usages", "tighten"]
