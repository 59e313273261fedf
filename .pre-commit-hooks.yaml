- id: cfl-check
  name: cfl check
  description: Report untrusted input, secrets and blocking calls that reach where they must not.
  entry: cfl check
  language: python
  # A change in one file can complete a flow that ends in another.
  pass_filenames: false
  always_run: true
