# Ten machines in a row on a day and night tariff, after Shao, Li and Tan (arXiv 2302.00812).
# The machine, battery and tariff figures are as a third party quotes that paper, and have not been checked
# against it. The turbine's cost is an assumption.
# The weather is generated (../generate.js), for 2025-09-30 to 2025-10-21.
version: 1
id: long-line
name: Ten-machine line (generated weather)
timeZone: Australia/Melbourne
currency: AUD
location: { latitude: -37.8, longitude: 145 }

grid:
  buyPerKwh:
    - { from: "21:00", to: "09:00", value: 0.187 } # Night
    - { from: "09:00", to: "21:00", value: 0.33 } # Day
  sellPerKwh: 0.052

renewables:
  - { id: pv, kind: solar, ratedKw: 100, measuredKw: { file: ../data/generated-weather.csv, column: pv_kw } }

batteries:
  - {
      id: battery,
      capacityKwh: 50,
      minKwh: 5,
      maxKwh: 45,
      startKwh: 25,
      powerKw: 50,
      efficiency: 0.9,
      wearCostPerKwh: 0.0006,
    }

generators:
  - { id: gas-turbine, maxKw: 100, costPerKwh: 0.29 }

machines:
  - id: station-1
    runKw: 50.63
    # A shape of 2 makes a failure likelier the longer a machine has run.
    breakdowns: &ageing { meanMinutesToFailure: 140, meanMinutesToRepair: 7, shape: 2 }
  - { id: station-2, runKw: 22.4, breakdowns: *ageing }
  - { id: station-3, runKw: 5.12, breakdowns: *ageing }
  - { id: station-4, runKw: 5.28, breakdowns: *ageing }
  - { id: station-5, runKw: 12.68, breakdowns: *ageing }
  - { id: station-6, runKw: 35.14, breakdowns: *ageing }
  - { id: station-7, runKw: 6.58, breakdowns: *ageing }
  - { id: station-8, runKw: 5.21, breakdowns: *ageing }
  - { id: station-9, runKw: 8.4, breakdowns: *ageing }
  - { id: station-10, runKw: 2.15, breakdowns: *ageing }

products:
  - id: assembly
    route:
      - { machine: station-1, minutes: 25 }
      - { machine: station-2, minutes: 10 }
      - { machine: station-3, minutes: 40 }
      - { machine: station-4, minutes: 25 }
      - { machine: station-5, minutes: 15 }
      - { machine: station-6, minutes: 40 }
      - { machine: station-7, minutes: 20 }
      - { machine: station-8, minutes: 30 }
      - { machine: station-9, minutes: 30 }
      - { machine: station-10, minutes: 35 }

orders:
  - { id: assemblies, product: assembly, quantity: 25 }
