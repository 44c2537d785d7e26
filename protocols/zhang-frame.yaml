type: protocol
format: 1
name: Round-bar brace in a frame (series T)
source: Zhang 2024, series T. The even steps are inferred, and the rate is assumed.
specimen: zhang-t-1
rate: 1 mm/s                   # assumed
first: negative
steps:
  - incremental: {from: 0.005 rad, step: 0.005 rad, to: 0.03 rad, count: 3}
