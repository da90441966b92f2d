packages:
  - packages/*
  - services/*
  - tests

# Every binary that we need ships inside a package, so no dependency runs an install script.
ignoreScripts: true
