"""Assembles the application from its routes and jobs, and runs it."""
