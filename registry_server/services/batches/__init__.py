"""Importing, repairing, moving and deleting many entries at once, and exporting them as a spreadsheet.

A batch is first worked out as a list of items, which is its preview. Applying it carries out those very
items, and undoing it takes them back. Each of the three is a job; `jobs` starts them.
"""
