# A made-up bad day for site.yaml. See docs/scenarios.md.
version: 1
randomBreakdowns: false
breakdowns:
  - { machine: welder, at: "10:30", minutes: 45 }
slowdowns:
  - { machine: press, factor: 1.5, from: "13:00", to: "14:00" }
orderChanges:
  - { order: enclosures, at: "09:00", quantity: 52 }
powerLosses:
  - { renewable: pv, share: 0.6, from: "12:00", to: "15:00" }
