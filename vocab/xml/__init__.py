"""Records in XML: converters to and from RDF, and the harvester's side of OAI-PMH."""
