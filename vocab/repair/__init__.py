"""Repairs records by their profile.

A `Repairer` knows the profile, and a `Plan` joins its certain repairs to the `Step`s of a recipe. A plan is
applied to a `RecordTable` or, with `repair_graph`, to a graph. `propose` works out further steps from a
`Survey` of either. `open_record_file` gives both for a file in any format.
"""
