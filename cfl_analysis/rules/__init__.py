"""Rules, and the checking of a project against them. All of this package is private."""
