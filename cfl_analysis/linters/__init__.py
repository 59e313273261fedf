"""`cfl check` inside other linters. A host is told a module's name; what is in it is private."""
