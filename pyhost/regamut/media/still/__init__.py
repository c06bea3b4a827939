"""Picture files, alone or as a sequence."""
