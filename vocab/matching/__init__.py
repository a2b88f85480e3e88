"""How typed words match a term's names: word forms, the field's synonyms, and why a hit matched."""
