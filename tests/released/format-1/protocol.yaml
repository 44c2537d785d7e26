type: protocol
format: 1
name: Stored protocol
specimen: specimen.yaml
rate: 5 mm/s
steps:
  - cycles: {amplitude: 2 dy, count: 1}
  - pause: Look
  - peaks: [5 mm, -4 mm]
test: {id: B-12}
