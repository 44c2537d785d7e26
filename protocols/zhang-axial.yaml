type: protocol
format: 1
name: Axial test of a round-bar brace (series A)
source: Zhang 2024, series A. The even steps are inferred; the rate and the first direction are assumed.
specimen: zhang-a-2
rate: 1 mm/s                   # assumed
first: positive                # assumed
steps:
  - incremental: {from: 0.5 % strain, step: 0.5 % strain, to: 3 % strain, count: 3}
