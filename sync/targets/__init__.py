"""The platforms, a folder each, behind one protocol. All the wire formats are here."""
