packages:
  - packages/*
  - services/*
  - tests

# Every binary that we need ships inside a package, so no dependency runs an install script.
ignoreScripts: true

# The NATS server's package holds only a binary, yet declares Node 22. Being optional, it would be skipped on Node 20.
nodeVersion: 22.12.0
