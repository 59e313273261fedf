"""A library site with faults on purpose. Never serve it."""
