"""OAI-PMH 2.0 from the harvester's side (https://www.openarchives.org/OAI/openarchivesprotocol.html)."""
