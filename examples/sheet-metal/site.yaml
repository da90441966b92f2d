# A sheet-metal shop like the ETHS paper's case study: five machines in a row make 50 units a day.
# Every power, duration, cost and breakdown figure here is an assumption, not the paper's.
# The weather and the prices are generated (../generate.js), for 2025-09-30 to 2025-10-21.
version: 1
id: sheet-metal
name: Sheet-metal line (generated data)
timeZone: Australia/Melbourne # The clocks go forward on 2025-10-05.
currency: AUD
location: { latitude: -37.8, longitude: 145 }

grid:
  # The file is per MWh. Buying also pays 9 cents a kWh for the network.
  buyPerKwh: { file: ../data/generated-prices.csv, column: spot_per_mwh, scale: 0.001, plus: 0.09 }
  sellPerKwh: { file: ../data/generated-prices.csv, column: spot_per_mwh, scale: 0.001 }

baseLoadKw:
  - { from: "06:00", to: "18:00", value: 10 }
  - { from: "18:00", to: "06:00", value: 6 }

renewables:
  - id: pv
    name: Rooftop solar
    kind: solar
    ratedKw: 100
    measuredKw: { file: ../data/generated-weather.csv, column: pv_kw }

batteries:
  - id: battery
    name: Battery
    capacityKwh: 120
    minKwh: 12
    maxKwh: 108
    startKwh: 60
    powerKw: 60
    efficiency: 0.94
    wearCostPerKwh: 0.015

generators:
  - { id: turbine, name: Gas turbine, maxKw: 35, costPerKwh: 0.27 }

machines:
  - id: punch
    name: Turret punch
    runKw: 20
    breakdowns: { meanMinutesToFailure: 540, meanMinutesToRepair: 15 }
  - id: press
    name: Brake press
    runKw: 12
    breakdowns: { meanMinutesToFailure: 720, meanMinutesToRepair: 10 }
  - id: welder
    name: Welding bay
    runKw: 15
    breakdowns: { meanMinutesToFailure: 600, meanMinutesToRepair: 12 }
  - id: grinder
    name: Angle grinder
    runKw: 3
    breakdowns: { meanMinutesToFailure: 480, meanMinutesToRepair: 8 }
  - id: coater
    name: Powder coater
    runKw: 42
    breakdowns: { meanMinutesToFailure: 660, meanMinutesToRepair: 20 }

products:
  - id: enclosure
    route:
      - { machine: punch, minutes: 10 }
      - { machine: press, minutes: 15 }
      - { machine: welder, minutes: 20 }
      - { machine: grinder, minutes: 5 }
      - { machine: coater, minutes: 15 }

orders:
  - { id: enclosures, product: enclosure, quantity: 50 }
