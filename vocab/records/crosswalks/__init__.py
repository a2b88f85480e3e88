"""Crosswalks: tables that say where each value stands in a source, and which element it becomes."""
