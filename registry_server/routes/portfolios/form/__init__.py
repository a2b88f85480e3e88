"""The generated web form. The server keeps nothing: each request carries the draft and what was typed."""
