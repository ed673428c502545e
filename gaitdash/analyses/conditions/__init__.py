"""A visit's conditions: which trials repeat one another, and how their results are joined."""
