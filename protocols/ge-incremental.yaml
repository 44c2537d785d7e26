type: protocol
format: 1
name: Steel pier, growing reversed cycles
source: After an earlier study that Ge, Fujie and Iwata 2010 cite. The step, the last amplitude and the rate are assumed.
specimen: ge-1
rate: 0.5 mm/s                 # assumed
# To look for cracks at every half cycle, as they did, add:
# inspect: {every: peak, message: Measure the cracks at the base}
steps:
  - steel-pier: {to: 10 dy}
