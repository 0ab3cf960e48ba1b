"""The public verbs. Each checks its arguments, runs a search, and has the result checked."""
