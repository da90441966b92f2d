# Generated for tests: no such plant exists. It is small, and breaks down often enough to be rescheduled several times.
version: 1
id: tileworks
timeZone: Europe/Berlin
currency: EUR
stepMinutes: 30
grid:
  buyPerKwh:
    - { from: "07:00", to: "20:00", value: 0.3 }
    - { from: "20:00", to: "07:00", value: 0.15 }
  sellPerKwh: 0.05
baseLoadKw: 2
renewables:
  - id: roof
    kind: solar
    ratedKw: 60
    measuredKw:
      - { from: "09:00", to: "12:00", value: 25 }
      - { from: "12:00", to: "16:00", value: 45 }
      - { from: "16:00", to: "09:00", value: 0 }
batteries:
  - {
      id: ess,
      capacityKwh: 40,
      minKwh: 4,
      maxKwh: 36,
      startKwh: 20,
      powerKw: 20,
      efficiency: 0.9,
      wearCostPerKwh: 0.01,
    }
generators:
  - { id: turbine, maxKw: 10, costPerKwh: 0.25 }
machines:
  - { id: saw, runKw: 12, breakdowns: { meanMinutesToFailure: 150, meanMinutesToRepair: 40 } }
  - { id: oven, runKw: 30, breakdowns: { meanMinutesToFailure: 150, meanMinutesToRepair: 40 } }
products:
  - id: tile
    route:
      - { machine: saw, minutes: 30 }
      - { machine: oven, minutes: 60 }
orders:
  - { id: daily, product: tile, quantity: 10 }
trigger: { downtimeWeightPerMinute: 1, threshold: 30 }
