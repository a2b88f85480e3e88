"""An open document with its undo history, and what the editor keeps between runs."""
